import { join } from 'node:path';
import ts from 'typescript';
import { pages, read, root } from './pages';

/** Released programs depend on these. A name may be added, but never taken away. */
const pinned: Record<string, string[]> = JSON.parse(read('__tests__/docs/exports.json'));

const entries = Object.keys(JSON.parse(read('package.json')).exports).filter(
  (path) => !path.endsWith('.json'),
);
const fileOf = (entry: string) => join(root, 'src', entry, 'index.ts');
const program = ts.createProgram(entries.map(fileOf), {
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  noLib: true,
  types: [],
});
const checker = program.getTypeChecker();
const exportsOf = (entry: string) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))));

const manual = pages
  .filter((page) => page.startsWith('docs/') && !page.endsWith('migrating.md'))
  .flatMap(
    (page) =>
      read(page)
        .replace(/^```[^]*?^```/gm, '')
        .match(/`[^`]+`/g) ?? [],
  );
const mentioned = new Set(manual.join().match(/\w+/g));

test('the entries are the pinned ones', () => expect(entries).toEqual(Object.keys(pinned)));

describe.each(entries)('the entry %s', (entry) => {
  const names = exportsOf(entry).map(({ name }) => name);

  test('exports what is pinned, types included', () => expect(names.sort()).toEqual(pinned[entry]));

  test('has each export in the manual', () => {
    expect(names.filter((name) => !mentioned.has(name))).toEqual([]);
  });

  test('has TSDoc on each export of its own', () => {
    const own = exportsOf(entry)
      .map((symbol) => checker.getAliasedSymbol(symbol))
      .filter(
        ({ declarations }) => !declarations[0].getSourceFile().fileName.includes('node_modules'),
      );
    expect(
      own
        .filter((symbol) => !symbol.getDocumentationComment(checker).length)
        .map(({ name }) => name),
    ).toEqual([]);
  });
});
