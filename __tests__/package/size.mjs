// npm run check:size. Bundles imports of the built package with reflect-metadata, minified and gzipped.
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import * as bedeck from 'bedeck';

/** In bytes. Where a target is missed, `ceiling` keeps the size from growing any further. */
const BUDGETS = [
  { imports: '{ Before }', target: 7000, ceiling: 9600 },
  { imports: '{ Debounce }', target: 12_000, ceiling: 20_200 },
  { imports: '{ Memoize }', target: 13_000, ceiling: 25_700 },
  { imports: '*', target: 44_000, ceiling: 59_200 },
];
/** What features are built on. */
const FOUNDATIONS = ['core', 'keys', 'lanes'];

function bundle(imports) {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: `export ${imports} from 'bedeck';`, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    // Or the tests' own paths would lead to the sources.
    tsconfigRaw: {},
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const files = Object.keys(inputs).filter((file) => inputs[file].bytesInOutput);
  return { files, code: outputFiles[0].text };
}

for (const { imports, target, ceiling = target } of BUDGETS) {
  const { length } = gzipSync(bundle(imports).code, { level: 9 });
  console.log(`${imports}: ${length} bytes (target ${target})${length > target ? ' MISSED' : ''}`);
  assert.ok(length <= ceiling, `${imports} has grown past ${ceiling} bytes`);
}

const names = Object.keys(bedeck);
for (const name of names) {
  const folders = bundle(`{ ${name} }`).files.flatMap(
    (file) => /esm\/(\w+)\//.exec(file)?.[1] ?? [],
  );
  const features = new Set(folders.filter((folder) => !FOUNDATIONS.includes(folder)));
  assert.ok(
    folders.length && features.size <= 1,
    `${name} pulls in ${[...features].join(' and ')}`,
  );
}
console.log(`Each of the ${names.length} exports pulls in no feature but its own.`);
