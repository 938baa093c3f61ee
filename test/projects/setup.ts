import { installTools } from '../runtimes/tools.ts';

export default function setup() {
  installTools(import.meta.dirname);
}
