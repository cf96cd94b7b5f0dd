import { defineConfig } from 'vitest/config';

const SUITES = ['conformance', 'browser', 'interop', 'windows', 'install', 'distributed'];
const common = {
  maxConcurrency: 2,
  // Test files share a process, so the product's modules are loaded once, and its resting workers serve them all.
  isolate: false,
  testTimeout: 120_000,
  hookTimeout: 240_000,
  setupFiles: ['test/support/setup.ts'],
  // Tests start hundreds of short-lived WebAssembly instances, which optimising would only slow.
  execArgv: ['--wasm-lazy-validation', '--wasm-tiering-budget=50000000'],
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...common,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: SUITES.map((name) => `test/${name}/**`),
        },
      },
      ...SUITES.map((name) => ({
        test: {
          ...common,
          ...(name === 'windows' && { testTimeout: 300_000 }),
          ...(name === 'distributed' && { testTimeout: 1_800_000, hookTimeout: 1_800_000 }),
          name,
          include: [`test/${name}/**/*.test.ts`],
        },
      })),
    ],
  },
});
