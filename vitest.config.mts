import { defineConfig } from 'vitest/config';

const project = (name: string, include: string[], seconds: number, extra = {}): object => ({
  test: { name, include, testTimeout: 1000 * seconds, hookTimeout: 1000 * seconds, ...extra },
});

export default defineConfig({
  test: {
    projects: [
      project('unit', ['packages/*/test/**/*.test.ts', 'test/docs/*.test.ts'], 120),
      project('workbench', ['test/workbench/*.test.ts'], 180, {
        fileParallelism: false,
        expect: { poll: { timeout: 30_000 } },
      }),
      project('bspl', ['test/bspl/*.test.ts'], 600),
      project('neovim', ['test/neovim/*.test.ts'], 120),
      project('install', ['test/install/*.test.ts'], 900),
    ],
  },
});
