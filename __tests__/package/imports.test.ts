import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { preProcessFile } from 'typescript';

const src = join(__dirname, '../../src');
const files = (readdirSync(src, { recursive: true }) as string[])
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll('\\', '/'));

/** What a file imports from the sources, be it only a type. */
function importsOf(file: string): string[] {
  const { importedFiles } = preProcessFile(readFileSync(join(src, file), 'utf8'));
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName.replace(/\.js$/, '.ts')));
}

test('there is no import cycle, of types either', () => {
  const cycles: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    else if (!done.has(file)) importsOf(file).forEach((next) => visit(next, [...path, file]));
    done.add(file);
  };
  files.forEach((file) => visit(file, []));
  expect(importsOf('index.ts').length).toBeGreaterThan(20);
  expect(cycles).toEqual([]);
});

test('imports point one way: entries to features, features to lanes, keys and core', () => {
  const foundations = ['core', 'keys', 'lanes'];
  const entries = files
    .filter((file) => file.endsWith('index.ts') && /^(\w+\/)?index/.test(file))
    .map((file) => file.split('/')[0]);
  const rankOf = (folder: string) =>
    foundations.includes(folder) ? foundations.indexOf(folder) : entries.includes(folder) ? 4 : 3;
  const wrong = files.flatMap((file) =>
    importsOf(file).flatMap((imported) => {
      const [from, to] = [file, imported].map((path) => path.split('/')[0]);
      return from === to || rankOf(to) < rankOf(from) ? [] : `${file} -> ${imported}`;
    }),
  );
  expect(wrong).toEqual([]);
});
