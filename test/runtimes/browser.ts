// Serves a few files on loopback, and opens them in the machine's own Chromium.

import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, extname, join } from 'node:path';
import { requireTool } from './tools.ts';

/** The part of Playwright's `Page` that typed callers use. */
export interface Page {
  goto(url: string): Promise<unknown>;
  evaluate<Result>(expression: string): Promise<Result>;
  on(event: 'pageerror', listener: (error: Error) => void): unknown;
}

interface Browser {
  newPage(): Promise<Page>;
  version(): string;
  close(): Promise<void>;
}

export interface PageOptions {
  /** The `Content-Security-Policy` header. */
  readonly csp?: string;
  /** Isolates the page across origins, which gives it fine timers and `SharedArrayBuffer`. */
  readonly isolated?: boolean;
  /** More flags for the browser. */
  readonly flags?: readonly string[];
  /** After this many milliseconds the browser and the server close, and pending calls fail. */
  readonly timeout?: number;
}

/** Contents by name. Without an `index.html`, the page loads `main.js` as a module. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

export const INDEX = '<!doctype html><meta charset="utf-8"><script type="module" src="main.js"></script>';
const TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** The first of the programs called `names` that is on `PATH`. */
export function findOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** The browser that `HARDBYTES_CHROMIUM` names, or else the first on `PATH`. */
export function findChromium(): string {
  const found = process.env.HARDBYTES_CHROMIUM || findOnPath('chromium', 'chromium-browser', 'google-chrome');
  if (!found) throw new Error('Chromium is not on PATH: install it, or set HARDBYTES_CHROMIUM to its path');
  return found;
}

async function serve(files: Files, { csp, isolated }: PageOptions): Promise<Server> {
  const site = new Map(Object.entries({ 'index.html': INDEX, ...files }));
  const headers = { ...(csp ? { 'Content-Security-Policy': csp } : {}), ...(isolated ? ISOLATION : {}) };
  const server = createServer((request, response) => {
    const name = request.url?.slice(1).split('?')[0] || 'index.html';
    const type = TYPES[extname(name)] ?? 'application/octet-stream';
    response.writeHead(site.has(name) ? 200 : 404, { ...headers, 'Content-Type': type }).end(site.get(name));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/** Opens `files` in a new browser, calls `use` once the page has loaded, and closes everything. */
export async function withPage<Result>(
  files: Files,
  use: (page: Page, version: string) => Promise<Result>,
  options: PageOptions = {},
): Promise<Result> {
  const { chromium } = requireTool<{ chromium: { launch(options: object): Promise<Browser> } }>(
    'playwright-core',
  );
  // Chromium refuses to start its sandbox as root.
  const chromiumSandbox = process.getuid?.() !== 0;
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: [...FLAGS, ...(options.flags ?? [])],
    chromiumSandbox,
  });
  const timer = setTimeout(() => browser.close(), options.timeout ?? 120_000);
  let server: Server | undefined;
  try {
    server = await serve(files, options);
    const page = await browser.newPage();
    const uncaught = new Promise<never>((_, reject) => page.on('pageerror', reject));
    const loaded = page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    return await Promise.race([uncaught, loaded.then(() => use(page, browser.version()))]);
  } finally {
    clearTimeout(timer);
    server?.close();
    server?.closeAllConnections();
    await browser.close();
  }
}
