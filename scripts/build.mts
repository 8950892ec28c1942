// Generates the parser and bundles everything into dist/. The bundles need nothing from node_modules, and run on Node 20.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { notices } from './lib/notices.mts';
import { root, run } from './lib/tools.mjs';

const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { version: string };
const dist = join(root, 'dist');

const common: BuildOptions = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,
  minify: true,
  legalComments: 'none',
  metafile: true,
  logLevel: 'warning',
  external: ['vscode'],
  loader: { '.py': 'text', '.md': 'text' },
  define: { LANGSHAW_VERSION: JSON.stringify(version) },
};
const node: BuildOptions = {
  ...common,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  mainFields: ['module', 'main'],
  // A library passes it to `createRequire`, and CommonJS has no `import.meta`.
  define: { ...common.define, 'import.meta.url': '__filename' },
};
// The server's entry also lists its Node workers. No browser bundle uses them, so their imports are dropped.
const browser: BuildOptions = {
  ...common,
  external: ['vscode', 'node:*'],
  platform: 'browser',
  target: 'es2022',
  format: 'iife',
};

/** Gives Langium's core the few names of the LSP library that it uses. See the stand-in for why. */
const leanProtocol: Plugin = {
  name: 'lean-protocol',
  setup(bundler) {
    const standIn = { path: join(root, 'scripts', 'lib', 'lean-protocol.mjs') };
    bundler.onResolve({ filter: /^vscode-languageserver-protocol$/ }, ({ importer }) =>
      /langium[\\/]lib[\\/](?!lsp)/.test(importer) ? standIn : undefined,
    );
  },
};

// In production mode Chevrotain skips its self-checks, which are slow and need a newer Node.
run(
  process.execPath,
  [join(root, 'node_modules', 'langium-cli', 'bin', 'langium.js'), 'generate', '--mode', 'production'],
  { cwd: join(root, 'packages', 'language'), stdio: ['ignore', 'ignore', 2] },
);
rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
const results = await Promise.all([
  build({
    ...node,
    entryPoints: {
      cli: 'packages/cli/src/main.ts',
      api: 'packages/cli/src/api.ts',
      extras: 'packages/cli/src/extras.ts',
    },
    plugins: [leanProtocol],
    alias: { 'chevrotain-allstar': './scripts/lib/no-allstar.mjs' },
  }),
  build({
    ...node,
    entryPoints: {
      server: 'packages/server/src/node/main.ts',
      worker: 'packages/server/src/node/worker.ts',
      extension: 'packages/extension/src/node.ts',
    },
  }),
  build({ ...browser, format: 'cjs', entryPoints: { 'web/extension': 'packages/extension/src/browser.ts' } }),
  build({
    ...browser,
    entryPoints: {
      'web/server': 'packages/server/src/browser/main.ts',
      'web/worker': 'packages/server/src/browser/worker.ts',
      explorer: 'packages/extension/src/webview/main.tsx',
    },
  }),
]);
chmodSync(join(dist, 'cli.js'), 0o755);
writeFileSync(
  join(dist, 'NOTICES.txt'),
  notices(results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}))),
);

if (process.argv.includes('--types')) {
  const { generateDtsBundle } = await import('dts-bundle-generator');
  const entry = {
    filePath: join(root, 'packages', 'cli', 'src', 'api.ts'),
    output: { noBanner: true, exportReferencedTypes: false },
  };
  writeFileSync(
    join(dist, 'api.d.ts'),
    generateDtsBundle([entry], { preferredConfigPath: join(root, 'tsconfig.json') })[0],
  );
}
