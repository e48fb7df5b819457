import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { typeErrors } from '../support/compile';
import { blocks, pages, read, root } from './pages';

const modules = blocks.filter(({ language, origin }) => language === 'ts' && !origin);
const RESULT = /^(.+); \/\/ => (.+)$/gm;
const FAILURE = /^(.+); \/\/ throws (.+)$/gm;
const stating = modules.filter(({ code }) => /\/\/ (=>|throws)/.test(code));

test('every block is in a language that is checked here, or is for the shell or to read', () => {
  const known = ['ts', 'json', 'sh', 'text'];
  expect(blocks.filter(({ language }) => !known.includes(language))).toEqual([]);
  expect(stating.length).toBeGreaterThan(10);
});

test('every module compiles under strict', () => {
  // Inside the checkout, where their imports resolve.
  const cache = join(root, 'node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const dir = mkdtempSync(join(cache, 'docs-'));
  const files = modules.map(({ id }) => join(dir, `${id.replace(/\W+/g, '-')}.ts`));
  files.forEach((file, index) => writeFileSync(file, modules[index].code));
  const errors = typeErrors(files);
  rmSync(dir, { recursive: true });
  expect(errors).toEqual([]);
}, 120_000);

test.each(stating)('$id gives the results that it states', async ({ code }) => {
  const checked = code
    .replace(RESULT, 'expect($1).toEqual($2);')
    .replace(FAILURE, 'await expect((async () => $1)()).rejects.toThrow($2);');
  expect.assertions(code.match(/\/\/ (=>|throws)/g).length);
  const compilerOptions = {
    experimentalDecorators: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
  };
  const { outputText } = ts.transpileModule(checked, { compilerOptions });
  const run = new Function('require', 'exports', `return (async () => { ${outputText} })()`);

  const [before, scratch] = [process.cwd(), mkdtempSync(join(tmpdir(), 'bedeck-docs-'))];
  process.chdir(scratch);
  try {
    await run(require, {});
  } finally {
    process.chdir(before);
    rmSync(scratch, { recursive: true });
  }
});

// The examples themselves are compiled and run by the integration tests, in their frameworks.
test.each(blocks.filter(({ origin }) => origin))(
  '$id is an excerpt of $origin',
  ({ origin, code }) => {
    expect(read(origin)).toContain(code);
  },
);

test.each(blocks.filter(({ language }) => language === 'json'))('$id is JSON', ({ code }) => {
  expect(JSON.parse(code)).toEqual(expect.any(Object));
});

test('every link leads to a file and a heading, and the README to every page', () => {
  const anchorsOf = (page) =>
    read(page)
      .match(/^#+ .*/gm)
      .map((line) =>
        line
          .replace(/^#+ |[^\w -]/g, '')
          .replaceAll(' ', '-')
          .toLowerCase(),
      );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].flatMap(
      ([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        const found =
          existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
        return found ? [] : `${page}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page}`))).toEqual([]);
});

test('each row of the migration guide has a test of its name', () => {
  const tests = [
    'migrating/promises.test.ts',
    'migrating/decorators.test.ts',
    'integration/redis/migrating.test.mjs',
  ];
  const suites = tests.flatMap((file) => read(`__tests__/${file}`).split(/^describe\(/m));
  const rows = read('docs/migrating.md')
    .split(/^## /m)
    .flatMap((section) => {
      const cells = [...section.matchAll(/^\| (?!There |-)(.*?) +\|/gm)];
      return cells.map(([, cell]) => [section.split('\n')[0], cell.replaceAll('`', '')]);
    });
  const isTested = ([name, row]) =>
    suites.some(
      (suite) => suite.replace(/^\s*./, '').startsWith(name) && suite.includes(`'${row}'`),
    );
  expect(rows.length).toBeGreaterThan(50);
  expect(rows.filter((row) => !isTested(row))).toEqual([]);
});
