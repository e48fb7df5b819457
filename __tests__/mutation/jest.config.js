const { join } = require('node:path');
const base = require('../../jest.config.js');

/**
 * The tests of behaviour, run until the first failure. Stryker turns Jest's own `bail` off.
 * @type {import('jest').Config}
 */
module.exports = {
  ...base,
  rootDir: join(__dirname, '../..'),
  // `main.mjs` gives a `testRegex` in its place.
  testMatch: undefined,
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/__tests__/(package|types|docs)/'],
  runner: join(__dirname, 'runner.js'),
  testEnvironment: join(__dirname, 'environment.js'),
};
