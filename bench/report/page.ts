import { readFileSync, writeFileSync } from 'node:fs';

const PAGE = 'docs/performance.md';

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const rule = header.map((_, column) => (column === 0 ? '---' : '---:'));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Replaces what stands between `<!-- name -->` and `<!-- end -->` on the performance page. */
export function replaceSection(name: string, markdown: string): void {
  const page = readFileSync(PAGE, 'utf8');
  const section = new RegExp(`<!-- ${name} -->\\n[^]*?<!-- end -->`);
  if (!section.test(page)) throw new Error(`${PAGE} has no section called ${name}`);
  writeFileSync(
    PAGE,
    page.replace(section, () => `<!-- ${name} -->\n${markdown}\n<!-- end -->`),
  );
}
