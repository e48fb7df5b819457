const base = require('../../jest.config.js');

/**
 * Measures all of `src`: the unit tests, and those Redis tests that stay in one process.
 * Needs `redis-server` and `redis-cli` on the PATH.
 * @type {import('jest').Config}
 */
module.exports = {
  ...base,
  rootDir: '../..',
  testMatch: [
    ...base.testMatch,
    '**/integration/redis/{faults,format,invalidation,libraries,stores,upgrade}.test.mjs',
    '**/integration/redis/*.spec.ts',
  ],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/__tests__/(package|types|docs)/'],
  modulePathIgnorePatterns: ['<rootDir>/__tests__/(bench|integration/(?!redis/)[^/]+)/'],
  transform: { ...base.transform, '\\.mjs$': '<rootDir>/__tests__/coverage/to-commonjs.js' },
  moduleNameMapper: {
    ...base.moduleNameMapper,
    '^node-test-on-jest$': '<rootDir>/__tests__/coverage/node-test.js',
  },
  testTimeout: 120_000,
  collectCoverage: true,
  coverageReporters: ['text-summary', 'json', 'html'],
  coverageThreshold: { global: { branches: 95 } },
};
