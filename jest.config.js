/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/src', '<rootDir>/__tests__'],
  testMatch: ['**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/__tests__/(integration|bench)/'],
  testEnvironment: '<rootDir>/__tests__/support/environment.js',
  transformIgnorePatterns: ['/node_modules/(?!on-change/)'],
  transform: {
    '(\\.ts|on-change/.*\\.js)$': ['ts-jest', { tsconfig: '<rootDir>/__tests__/tsconfig.json' }],
  },
  moduleNameMapper: {
    '^bedeck$': '<rootDir>/src/index.ts',
    '^bedeck/(.+)$': '<rootDir>/src/$1/index.ts',
    // The sources import `./file.js`, as their ESM declarations must.
    '^(\\.{1,2}/.*)\\.js$': ['$1', '$1.js'],
  },
  restoreMocks: true,
  collectCoverageFrom: ['src/**/*.ts'],
};
