import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** No test measures time. These limits only end a test that hangs, so they are generous. */
const project = (name: string, include: string[], seconds: number, extra = {}): object => ({
  test: {
    name,
    include,
    testTimeout: 1000 * seconds,
    hookTimeout: 1000 * seconds,
    expect: { poll: { timeout: 60_000 } },
    ...extra,
  },
});

/** `npm test` must be quick, so it takes this share of each property test's cases. `npm run fuzz` takes far more. */
const QUICK_SHARE = 0.4;
const runsFactor = Number(process.env.LANGSHAW_RUNS ?? QUICK_SHARE);

export default defineConfig({
  test: {
    // By default one core is left idle, which on two cores doubles the time.
    maxWorkers: availableParallelism(),
    projects: [
      project('unit', ['packages/*/test/**/*.test.ts', 'test/docs/*.test.ts'], 120 * Math.max(1, runsFactor), {
        isolate: false,
        env: { LANGSHAW_RUNS: String(runsFactor) },
      }),
      project('workbench', ['test/workbench/*.test.ts'], 180, {
        fileParallelism: false,
        globalSetup: 'test/workbench/shared-server.ts',
      }),
      project('bspl', ['test/bspl/*.test.ts'], 600),
      project('neovim', ['test/neovim/*.test.ts'], 120),
      project('install', ['test/install/*.test.ts'], 900),
    ],
  },
});
