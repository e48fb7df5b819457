import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(__dirname, '../..');
export const read = (path: string) => readFileSync(join(root, path), 'utf8');

const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
export const pages = ['README.md', ...docs.map((name) => `docs/${name}`)];

/** Every fenced block. `origin` names the file of an example that it is an excerpt of. */
export const blocks = pages.flatMap((page) =>
  [...read(page).matchAll(/(?:<!-- from (\S+) -->\s+)?^```(\w*)\n([^]*?)^```$/gm)].map(
    ([, origin, language, code], index) => ({
      id: `${page} #${index + 1}`,
      origin,
      language,
      code,
    }),
  ),
);
