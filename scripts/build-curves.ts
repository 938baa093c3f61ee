// Cuts the WebAssembly of libsecp256k1 and of libsodium down to the calls that we make, and embeds each with a map of
// its memory. No optimizer runs on them, since one may turn constant-time code into branches.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const OUTPUT = 'src/crypto/curves/generated';
const CACHE = 'node_modules/.cache/hardbytes-curves';

/** From `start` up to `end`, in a module's memory. */
type Range = readonly [start: number, end: number];

/** How to cut one binary. Its addresses and function numbers were read from the disassembly, so its hash is pinned. */
interface Recipe {
  readonly name: string;
  readonly sha256: string;
  read(): Buffer;
  /** The exports to keep, by the name that we give them. */
  readonly exports: Readonly<Record<string, string>>;
  /** The exported addresses of buffers that callers use, with their sizes. */
  readonly buffers: Readonly<Record<string, readonly [exported: string, size: number]>>;
  /** The entries of the function table that the kept exports reach. A call of any other traps. */
  readonly table: readonly number[];
  /** Static data that nothing reads once `edit` has run. */
  readonly unread: readonly Range[];
  edit(text: string): string;
}

/** `text` with `pattern` replaced, which must match exactly `count` times. */
function replaced(text: string, pattern: RegExp, replacement: string, count: number): string {
  const found = text.match(pattern)?.length ?? 0;
  if (found !== count) throw new Error(`${pattern} matches ${found} times in the module, not ${count}`);
  return text.replace(pattern, replacement);
}

/**
 * Verification reads two tables of odd multiples, with 2^(w - 2) points of 64 bytes each. libsecp256k1 allows any
 * window w from 2 to 24 (ECMULT_WINDOW_SIZE), and a smaller one reads only the start of each table. The build has 15,
 * which takes 1 MiB. Signing reads neither table.
 */
const WINDOW = 8;
const VERIFY_TABLES: readonly number[] = [655_920, 1_180_208];

function tableSize(window: number): number {
  return 64 << (window - 2);
}

const libsecp256k1: Recipe = {
  name: 'libsecp256k1',
  sha256: 'd5238297a4dc75c761f0cf0057d3f55e014ea84992d935869a46ad4f0df31ada',
  read: () => readFileSync('node_modules/tiny-secp256k1/lib/secp256k1.wasm'),
  // pointMultiply is left out on purpose. It runs the variable-time multiplication of verification, and the binary
  // has no other, so it cannot serve ECDH.
  exports: {
    memory: 'memory',
    pointFromScalar: 'pointFromScalar',
    pointCompress: 'pointCompress',
    pointAddScalar: 'pointAddScalar',
    privateAdd: 'privateAdd',
    privateNegate: 'privateNegate',
    signRecoverable: 'signRecoverable',
    signSchnorr: 'signSchnorr',
    verify: 'verify',
    verifySchnorr: 'verifySchnorr',
    recover: 'recover',
  },
  buffers: {
    scalar: ['PRIVATE_INPUT', 32],
    point: ['PUBLIC_KEY_INPUT', 65],
    x: ['X_ONLY_PUBLIC_KEY_INPUT', 32],
    tweak: ['TWEAK_INPUT', 32],
    digest: ['HASH_INPUT', 32],
    entropy: ['EXTRA_DATA_INPUT', 32],
    signature: ['SIGNATURE_INPUT', 64],
  },
  // The nonce functions of RFC 6979 and BIP 340, and the callback that aborts.
  table: [3, 4, 5],
  unread: VERIFY_TABLES.map((start) => [start + tableSize(WINDOW), start + tableSize(15)]),
  edit(text: string): string {
    // The two calls that write a scalar in signed digits for those tables.
    const windows =
      /(\(call \$60 \(i32\.add \(local\.get \$4\) \(i32\.const \d+\)\) \(local\.get \$\d+\)) \(i32\.const 15\)/g;
    // libsecp256k1 signs a BIP 340 message of any length, but its wrapper passes the digest's buffer and 32. Those two
    // constants stand where the nonce and each challenge are hashed, and become globals that the caller sets.
    const messages = /\(i32\.const 655649\) \(i32\.const 32\)/g;
    const globals = ['message', 'messageLength']
      .map((name) => `(global $${name} (mut i32) (i32.const 0)) (export "${name}" (global $${name}))`)
      .join(' ');
    const narrowed = replaced(text, windows, `$1 (i32.const ${WINDOW})`, 2);
    const general = replaced(narrowed, messages, '(global.get $$message) (global.get $$messageLength)', 3);
    return `${general.slice(0, -1)} ${globals})`;
  },
};

const libsodium: Recipe = {
  name: 'libsodium',
  sha256: '36ee2d34e4b659a2dc41ffc6871b934974b1dc88626c42e3e020b593415d89e7',
  read(): Buffer {
    const loader = readFileSync('node_modules/libsodium/dist/modules-esm/libsodium.mjs', 'utf8');
    return Buffer.from(/AGFzbQ[A-Za-z0-9+/=]+/.exec(loader)?.[0] ?? '', 'base64');
  },
  // The loader holds the long name of each.
  exports: {
    memory: 'e',
    crypto_scalarmult_base: 'Ic',
    crypto_scalarmult: 'Jc',
    crypto_sign_seed_keypair: 'sd',
    crypto_sign_detached: 'wd',
  },
  buffers: {},
  // The two multiplications of X25519.
  table: [6, 7],
  unread: [],
  edit: (text) => text,
};

const PAGE = 0x1_0000;

/** The one pass of binaryen that runs. It changes no function. */
const DROP_UNUSED = 'remove-unused-module-elements';

/** The module's memory before any call, without what is never read, and where its buffers lie. */
function inspect(
  module: WebAssembly.Module,
  recipe: Recipe,
): { image: Buffer; buffers: Record<string, Range> } {
  const imports: Record<string, Record<string, () => number>> = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    imports[from] = { ...imports[from], [name]: () => 0 };
  }
  const { exports } = new WebAssembly.Instance(module, imports);
  const buffers = Object.entries(recipe.buffers).map(([name, [exported, size]]) => {
    const start: number = (exports[exported] as WebAssembly.Global).value;
    return [name, [start, start + size]];
  });
  const image = Buffer.from((exports[recipe.exports.memory] as WebAssembly.Memory).buffer);
  for (const [start, end] of recipe.unread) image.fill(0, start, end);
  return { image, buffers: Object.fromEntries(buffers) };
}

/** Data segments for all of `image` but its long runs of zeros. */
function segmentsOf(image: Buffer): string[] {
  const segments: string[] = [];
  for (let start = 0; start < image.length; start++) {
    if (image[start] === 0) continue;
    let end = start + 1;
    for (let at = end; at < Math.min(end + 16, image.length); at++) if (image[at] !== 0) end = at + 1;
    segments.push(
      `(data (i32.const ${start}) "${image.toString('hex', start, end).replace(/../g, '\\$&')}")`,
    );
    start = end;
  }
  return segments;
}

/** The fields of a module in binaryen's text format, each on one line. */
function fieldsOf(text: string): string[] {
  const body = text.slice(text.indexOf('\n'), text.lastIndexOf('\n)'));
  return body
    .split(/\n (?=\()/)
    .slice(1)
    .map((field) =>
      field
        .replace(/\n *;;.*/g, '')
        .replace(/\n *\)/g, ')')
        .replace(/\n */g, ' '),
    );
}

/** What stands in for `field` in the module that we ship, apart from its data. */
function rewritten(field: string, recipe: Recipe, pages: number): string[] {
  if (field.startsWith('(data ')) return [];
  if (field.startsWith('(memory ')) return [`(memory $0 ${pages})`];
  if (field.startsWith('(export ')) {
    const [, exported] = field.split('"');
    const name = Object.keys(recipe.exports).find((each) => recipe.exports[each] === exported);
    return [field.replace(`"${exported}"`, `"${name}"`)];
  }
  if (field.startsWith('(elem ')) {
    const functions = field.slice(field.indexOf('(i32.const 1) ') + 14, -1).split(' ');
    return recipe.table.map((index) => `(elem (i32.const ${index}) ${functions[index - 1]})`);
  }
  return [field];
}

/** How compiled C takes a frame: it reads the stack pointer and moves it by a constant. */
const FRAME =
  /\(i32\.(?:sub|add) (?:\(local\.tee \$\d+ )?\(global\.get \$global\$0\)\)? \(i32\.const (-?\d+)\)/g;

/** The most that aligning a frame can add to it. */
const ALIGNMENT = 64;

/** The most stack that any chain of calls takes. Throws for recursion, and for a frame of a size that is not fixed. */
function deepestStack(fields: readonly string[]): number {
  const named = (kind: string): string[] => fields.filter((field) => field.startsWith(`(${kind} `));
  const bodies = new Map(named('func').map((field) => [field.split(' ')[1], field]));
  const inTable = named('elem').map((field) => field.slice(field.lastIndexOf(' ') + 1, -1));
  const depths = new Map<string, number | 'open'>();
  const depthOf = (name: string): number => {
    const known = depths.get(name);
    if (known === 'open') throw new Error(`${name} is recursive, so its stack has no bound`);
    if (known !== undefined) return known;
    depths.set(name, 'open');
    const body = bodies.get(name) ?? '';
    const frames = [...body.matchAll(FRAME)].map(([, size]) => Math.abs(Number(size)) + ALIGNMENT);
    if (frames.length !== body.split('(global.get $global$0)').length - 1) {
      throw new Error(`${name} moves the stack pointer in a way that has no known bound`);
    }
    const callees = [...body.matchAll(/\(call (\$[\w$]+)/g)].map(([, callee]) => callee);
    if (body.includes('(call_indirect')) callees.push(...inTable);
    const depth = frames.reduce((sum, size) => sum + size, 0) + Math.max(0, ...callees.map(depthOf));
    depths.set(name, depth);
    return depth;
  };
  return Math.max(...[...bodies.keys()].map(depthOf));
}

/** The source of the generated module. */
async function cut(binary: Buffer, recipe: Recipe): Promise<string> {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const compiled = new WebAssembly.Module(new Uint8Array(binary));
  const { image, buffers } = inspect(compiled, recipe);
  const whole = binaryen.readBinary(binary);
  const kept = Object.values(recipe.exports);
  for (const { name } of WebAssembly.Module.exports(compiled))
    if (!kept.includes(name)) whole.removeExport(name);
  whole.runPasses([DROP_UNUSED]);
  const fields = fieldsOf(whole.emitText());
  const stackTop = Number(/\(global \$global\$0 \(mut i32\) \(i32\.const (\d+)/.exec(fields.join(' '))?.[1]);
  // Rust puts its stack below its static data, and Emscripten above.
  const pages =
    Math.floor(
      Math.max(
        stackTop,
        image.findLastIndex((byte) => byte !== 0),
      ) / PAGE,
    ) + 1;
  if (Object.values(buffers).some(([, end]) => end > pages * PAGE))
    throw new Error('a buffer is out of range');

  const code = recipe.edit(
    `(module ${fields.flatMap((field) => rewritten(field, recipe, pages)).join('\n')})`,
  );
  const module = binaryen.parseText(`${code.slice(0, -1)} ${segmentsOf(image).join(' ')})`);
  const { MutableGlobals, SignExt, BulkMemory, BulkMemoryOpt } = binaryen.Features;
  module.setFeatures(MutableGlobals | SignExt | BulkMemory | BulkMemoryOpt);
  module.runPasses([DROP_UNUSED]);
  if (!module.validate()) throw new Error(`${recipe.name} is not valid once it is cut`);

  const stack: Range = [stackTop - deepestStack(fieldsOf(module.emitText())), stackTop];
  const addresses = Object.fromEntries(Object.entries(buffers).map(([name, [start]]) => [name, start]));
  return [
    `// Generated by scripts/build-curves.ts from ${recipe.name}: see NOTICE. Do not edit.`,
    "import type { CurveBinary } from '../sandbox.ts';",
    ...(Object.keys(addresses).length > 0
      ? [`export const BUFFERS = ${JSON.stringify(addresses)} as const;`]
      : []),
    'export const BINARY: CurveBinary = {',
    `  written: ${JSON.stringify([stack, ...Object.values(buffers)].flat())},`,
    `  end: ${pages * PAGE},`,
    `  base64: '${Buffer.from(module.emitBinary()).toString('base64')}',`,
    '};',
    '',
  ].join('\n');
}

function sha256(...parts: Buffer[]): string {
  return createHash('sha256').update(Buffer.concat(parts)).digest('hex');
}

export async function buildCurves(): Promise<void> {
  for (const folder of [OUTPUT, CACHE]) mkdirSync(folder, { recursive: true });
  const tools = [fileURLToPath(import.meta.url), 'node_modules/binaryen/package.json'];
  for (const recipe of [libsecp256k1, libsodium]) {
    const binary = recipe.read();
    if (sha256(binary) !== recipe.sha256) {
      throw new Error(
        `the WebAssembly of ${recipe.name} is not the pinned one: read its recipe anew from it`,
      );
    }
    const cached = `${CACHE}/${sha256(binary, ...tools.map((path) => readFileSync(path)))}.ts`;
    if (!existsSync(cached)) writeFileSync(cached, await cut(binary, recipe));
    writeFileSync(`${OUTPUT}/${recipe.name}.ts`, readFileSync(cached));
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildCurves();
