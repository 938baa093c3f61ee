// Runs every code sample of the manual, and every @example of the source, against the built package, and follows every relative link.

import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { filesUnder } from './support/files.ts';

const PAGES = [
  ...fs.readdirSync('.').filter((name) => name.endsWith('.md')),
  ...filesUnder('docs', '.md'),
  ...filesUnder('examples', '.md'),
];
const FENCE = /^( *)```(\w*).*\n([\s\S]*?)^\1```$/gm;
const LANGUAGES = { js: 'js', javascript: 'js', mjs: 'js', ts: 'ts', typescript: 'ts' };

const read = (page) => fs.readFileSync(page, 'utf8');

/** Blank lines before the code make a line in an error the line of the page. */
function samplesOf(page, text) {
  return [...text.matchAll(FENCE)]
    .filter(([, , language]) => language in LANGUAGES)
    .map(({ 2: language, 3: code, index }) => {
      const line = text.slice(0, index).split('\n').length;
      const name = `${page.replace(/\W/g, '-')}-${line}`;
      return {
        place: `${page}:${line}`,
        name,
        language: LANGUAGES[language],
        code: '\n'.repeat(line) + code,
      };
    });
}

/** The reference repeats the examples of the source, among signatures that are no programs. */
const WRITTEN = PAGES.filter((page) => !page.startsWith(join('docs', 'reference')));
const EXAMPLES = filesUnder('src', '.ts').flatMap((file) =>
  samplesOf(file, read(file).replace(/^ *\* ?/gm, '')),
);
const SAMPLES = [...WRITTEN.flatMap((page) => samplesOf(page, read(page))), ...EXAMPLES];
const CONTROLS = samplesOf('control', '```js\nawait Promise.reject(1);\n```\n```ts\nconst a: 1 = 2;\n```');

describe('samples', () => {
  let root = '';
  let project = '';
  let typeErrors = [];

  const node = (args, cwd) =>
    new Promise((done) => {
      const child = execFile(process.execPath, args, { cwd, timeout: 100_000 }, (error, stdout, stderr) =>
        done({ failure: error ? stderr || error.message : undefined, stdout }),
      );
      child.stdin.end();
    });

  /** Samples set hooks and back ends and write files, so each has a process and an empty folder of its own. */
  const run = ({ name }) => node([join(project, `${name}.js`)], fs.mkdtempSync(join(root, 'run-')));
  const errorsIn = ({ name }) => typeErrors.filter((error) => error.startsWith(`${name}.ts`));

  beforeAll(async () => {
    // The library is found in the inner node_modules; types and the peers that it is compared with, in the outer.
    root = fs.mkdtempSync(join(tmpdir(), 'hardbytes-docs-'));
    project = join(root, 'project');
    fs.mkdirSync(join(project, 'node_modules'), { recursive: true });
    fs.symlinkSync(resolve('node_modules'), join(root, 'node_modules'), 'junction');
    fs.symlinkSync(resolve('.'), join(project, 'node_modules/hardbytes'), 'junction');
    fs.writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    for (const { name, language, code } of [...SAMPLES, ...CONTROLS])
      fs.writeFileSync(join(project, `${name}.${language}`), code);

    // One run checks every TypeScript sample and writes it as JavaScript.
    const compilerOptions = {
      strict: true,
      target: 'es2022',
      module: 'nodenext',
      lib: ['es2023', 'esnext.disposable', 'dom'],
      types: ['node'],
      skipLibCheck: true,
    };
    fs.writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    const { stdout } = await node([resolve('node_modules/typescript/bin/tsc'), '--pretty', 'false'], project);
    typeErrors = stdout.split(/\n(?! )/).filter(Boolean);
  });
  afterAll(() => fs.rmSync(root, { recursive: true }));

  it('are found, and a wrong one is caught', async () => {
    expect(new Set(SAMPLES.map(({ language }) => language))).toEqual(new Set(['js', 'ts']));
    expect(EXAMPLES.length).toBeGreaterThan(0);
    expect((await run(CONTROLS[0])).failure).toBeDefined();
    expect(errorsIn(CONTROLS[1])).toHaveLength(1);
  });

  it.concurrent.for(SAMPLES.map((sample) => [sample.place, sample]))('%s', async ([, sample], { expect }) => {
    expect(errorsIn(sample)).toEqual([]);
    expect((await run(sample)).failure).toBeUndefined();
  });
});

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(text) {
  const seen = new Map();
  const headings = [...text.replace(FENCE, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) => {
    const anchor = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    const count = seen.get(anchor) ?? 0;
    seen.set(anchor, count + 1);
    return count === 0 ? anchor : `${anchor}-${count}`;
  });
  return [...headings, ...[...text.matchAll(/<a id="([^"]+)">/g)].map(([, id]) => id)];
}

function brokenLinks(page, text) {
  const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/(?:\]\(|^\[[^\]]+\]: |(?:src|href)=")([^\s)"]+)/gm)]
    .map(([, link]) => link)
    .filter((link) => {
      if (/^[a-z]+:/.test(link)) return false;
      const [path, anchor] = link.split('#');
      const target = path ? join(dirname(page), path) : page;
      if (!fs.existsSync(target)) return true;
      return anchor !== undefined && target.endsWith('.md') && !anchorsOf(read(target)).includes(anchor);
    });
}

describe('links', () => {
  it.each(PAGES)('of %s resolve', (page) => {
    expect(brokenLinks(page, read(page))).toEqual([]);
  });

  it('to a missing page or heading are caught', () => {
    const text = '[a](secrets.md#loans) [b](absent.md) [c](secrets.md#absent) `[d](code)`';
    expect(brokenLinks('docs/page.md', text)).toEqual(['absent.md', 'secrets.md#absent']);
  });
});
