const { readFileSync, writeFileSync } = require('node:fs');
const { default: TestRunner } = require('jest-runner');

/** The names and durations of each file's tests. It is written to Stryker's copy of the project. */
const INDEX = 'test-index.json';
/** About how long a test file takes to load. */
const LOAD_MS = 300;

/**
 * Loading a test file costs more than running it. So for a mutant this loads only the files with
 * tests that cover it, those with many quick ones first, and stops at the first that fails.
 */
module.exports = class extends TestRunner {
  async runTests(files, watcher, options) {
    if (!process.env.__STRYKER_ACTIVE_MUTANT__) return this.runAndIndex(files, watcher, options);

    const index = JSON.parse(readFileSync(INDEX, 'utf8'));
    const pattern = new RegExp(this._globalConfig.testNamePattern ?? '', 'i');
    const ranked = files
      .map((file) => {
        const covering = index[file.path].filter(({ name }) => pattern.test(name));
        const ms = covering.reduce((sum, test) => sum + test.ms, LOAD_MS);
        return { file, testsPerMs: covering.length / ms };
      })
      .filter(({ testsPerMs }) => testsPerMs)
      .sort((a, b) => b.testsPerMs - a.testsPerMs);

    let failed = false;
    this.on('test-file-failure', () => (failed = true));
    this.on('test-file-success', ([, result]) => (failed ||= result.numFailingTests > 0));
    for (const { file } of ranked) if (!failed) await super.runTests([file], watcher, options);
  }

  async runAndIndex(files, watcher, options) {
    const index = {};
    this.on('test-file-success', ([{ path }, { testResults }]) => {
      index[path] = testResults.map(({ fullName, duration }) => ({ name: fullName, ms: duration }));
    });
    await super.runTests(files, watcher, options);
    writeFileSync(INDEX, JSON.stringify(index));
  }
};
