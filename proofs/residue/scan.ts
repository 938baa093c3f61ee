// Searches the memory of a child process, or a file. See proc_pid_smaps(5), proc_pid_pagemap(5), proc_pid_mem(5).

import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { type Needles, OVERLAP } from './needles.ts';

/** One piece of a needle, and where it lay. */
export interface Hit {
  readonly needle: string;
  /** One of `FORMS`, unless the piece lay as it is. */
  readonly form?: string | undefined;
  readonly place: string;
}

interface Span {
  readonly start: number;
  readonly end: number;
  readonly label: string;
}

const CHUNK = 1 << 18;
const ATTEMPTS = 3;
/** Bits 63 and 62 of a pagemap entry: the page is in memory, or in swap. */
const PRESENT_OR_SWAPPED = 0xc000_0000;

const chunk: Buffer = Buffer.allocUnsafeSlow(CHUNK + OVERLAP);

function withFile<T>(path: string, use: (fd: number) => T): T {
  const fd = openSync(path, 'r');
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

function readExactly(fd: number, into: Buffer, position: number): Buffer {
  if (readSync(fd, into, 0, into.length, position) !== into.length) throw new Error('a read came up short');
  return into;
}

/**
 * The runs of pages that the process may have written, whatever their protection is now. Left out are pages
 * that were never touched, and private mappings that still equal their file.
 */
function writtenSpans(pid: number, pagemap: number): Span[] {
  const spans: Span[] = [];
  for (const entry of readFileSync(`/proc/${pid}/smaps`, 'latin1').split(/\n(?=[0-9a-f]+-)/)) {
    const size = (field: string): number => 1024 * Number.parseInt(entry.split(`\n${field}:`)[1], 10);
    const [range, access, , , , name = 'anonymous'] = entry.slice(0, entry.indexOf('\n')).trim().split(/ +/);
    if (size(access.endsWith('s') ? 'Rss' : 'Anonymous') + size('Swap') === 0) continue;

    const [start, end] = range.split('-').map((address) => Number.parseInt(address, 16));
    const page = size('KernelPageSize');
    const entries = readExactly(
      pagemap,
      Buffer.allocUnsafeSlow((8 * (end - start)) / page),
      (8 * start) / page,
    );
    for (let at = start, i = 4; at < end; at += page, i += 8) {
      if ((entries.readUInt32LE(i) & PRESENT_OR_SWAPPED) === 0) continue;
      const label = `${name} ${access}`;
      const last = spans.at(-1);
      if (at > start && last?.end === at)
        spans[spans.length - 1] = { start: last.start, end: at + page, label };
      else spans.push({ start: at, end: at + page, label });
    }
  }
  return spans;
}

function searchSpans(fd: number, spans: readonly Span[], needles: Needles): Hit[] {
  const hits: Hit[] = [];
  spans.forEach(({ start, end, label }, index) => {
    // A piece may run on into a mapping that follows without a gap.
    const reach = spans[index + 1]?.start === end ? end + OVERLAP : end;
    for (let at = start; at < end; at += CHUNK) {
      const bytes = readExactly(fd, chunk.subarray(0, Math.min(chunk.length, reach - at)), at);
      needles.search(bytes, (needle, offset, form) => {
        if (offset < Math.min(CHUNK, end - at))
          hits.push({ needle, form, place: `${label} 0x${(at + offset).toString(16)}` });
      });
    }
  });
  return hits;
}

/** Every piece in the memory of `pid`. Throws rather than pass over a page that it cannot read. */
export function scanProcess(pid: number, needles: Needles): Hit[] {
  for (let attempt = 1; ; attempt++) {
    try {
      const spans = withFile(`/proc/${pid}/pagemap`, (fd) => writtenSpans(pid, fd));
      if (spans.length === 0) throw new Error('the process shows no memory');
      return withFile(`/proc/${pid}/mem`, (fd) => searchSpans(fd, spans, needles));
    } catch (error) {
      // One of the engine's own threads may unmap a page between the listing and the reading.
      if (attempt === ATTEMPTS) throw error;
    }
  }
}

/** Every piece in the file at `path`. */
export function scanFile(path: string, needles: Needles): Hit[] {
  return withFile(path, (fd) =>
    searchSpans(fd, [{ start: 0, end: fstatSync(fd).size, label: 'file' }], needles),
  );
}
