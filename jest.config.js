// No test may read or write the user's cache.
process.env.HINDSIGHT_CACHE = 'off';

export default {
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['ts-jest', { useESM: true, diagnostics: false }] },
  maxWorkers: '100%',
  testTimeout: 120_000,
};
