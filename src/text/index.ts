export { utf8 } from './utf8.ts';
