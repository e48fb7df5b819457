// npm run test:mutation -- [folder...] [--size 100] [--seed 1] [--tests pattern]
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Stryker } from '@stryker-mutator/core';
import { MISSED } from './missed.mjs';

const FOLDERS = ['core', 'keys', 'cache', 'di'];
const TARGET = 90;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    size: { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
    tests: { type: 'string', default: '' },
  },
});
const folders = positionals.length ? positionals : FOLDERS;
const size = Number(values.size);
if (!(size >= 1)) throw new RangeError(`--size must be 1 or more, not ${values.size}.`);

const results = await new Stryker({
  mutate: folders.map((folder) => `src/${folder}/**/*.ts`),
  plugins: ['@stryker-mutator/jest-runner', './sample.mjs', './missed.mjs'].map((id) =>
    import.meta.resolve(id),
  ),
  checkers: ['sample'],
  sample: { folders, size, seed: values.seed },
  testRunner: 'jest',
  jest: {
    configFile: '__tests__/mutation/jest.config.js',
    enableFindRelatedTests: false,
    config: { testRegex: `/__tests__/(${values.tests}).*\\.test\\.ts$` },
  },
  coverageAnalysis: 'perTest',
  concurrency: 1,
  // Jest leaks a little with each run in one process.
  maxTestRunnerReuse: 25,
  // A busy machine must not turn a survivor into a timeout, which counts as caught.
  timeoutMS: 30_000,
  dryRunTimeoutMinutes: 15,
  disableTypeChecks: false,
  ignorePatterns: ['dist', 'coverage', 'docs', '__tests__/{bench,integration}'],
  tempDirName: join(tmpdir(), `bedeck-mutation-${process.pid}`),
  cleanTempDir: 'always',
  reporters: ['progress-append-only', 'missed'],
  warnings: { unknownOptions: false, slow: false },
}).runMutationTest();

// A mutant that stops a test file from loading is a `RuntimeError`, and is caught too.
const CAUGHT = ['Killed', 'Timeout', 'RuntimeError'];

for (const folder of folders) {
  const own = results.filter(({ fileName }) =>
    fileName.startsWith(join(process.cwd(), 'src', folder)),
  );
  const caught = own.filter(({ status }) => CAUGHT.includes(status));
  const missed = own.filter(({ status }) => MISSED.includes(status));
  const tried = caught.length + missed.length;
  const score = (100 * caught.length) / tried;
  const timeouts = caught.filter(({ status }) => status === 'Timeout').length;
  console.log(
    `${folder}: ${score.toFixed(1)}% caught (at least ${TARGET}%): ${caught.length} of ${tried}, ` +
      `${timeouts} by a timeout; drawn from ${own.length} with seed ${values.seed}`,
  );
  if (!(score >= TARGET)) process.exitCode = 1;
}
