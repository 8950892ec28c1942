// Generates the parser and bundles everything into dist/. The bundles need nothing from node_modules, and run on Node 20.
// With --watch it builds them unminified and with source maps, and again after each change.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type BuildOptions, context, type Plugin } from 'esbuild';
import { notices } from './lib/notices.mts';
import { root } from './lib/tools.mjs';
import { generateWheel } from './lib/wheel.mts';

const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { version: string };
const dist = join(root, 'dist');
const isWatching = process.argv.includes('--watch');
/** An editor saves a file in several steps. */
const SETTLING_MS = 50;

/** A style sheet that is imported with "?raw" is text, as it is in the tests. */
const rawText: Plugin = {
  name: 'raw-text',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.css$/ }, ({ path, suffix }) =>
      suffix === '?raw' ? { contents: readFileSync(path), loader: 'text' } : undefined,
    ),
};

const common: BuildOptions = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,
  minify: !isWatching,
  sourcemap: isWatching,
  sourcesContent: false,
  legalComments: 'none',
  metafile: !isWatching,
  logLevel: 'warning',
  external: ['vscode'],
  loader: { '.py': 'text', '.md': 'text' },
  plugins: [rawText],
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

const BUNDLES: BuildOptions[] = [
  {
    ...node,
    entryPoints: {
      cli: 'packages/cli/src/launch.ts',
      command: 'packages/cli/src/main.ts',
      api: 'packages/cli/src/api.ts',
      extras: 'packages/cli/src/extras.ts',
      server: 'packages/server/src/node/launch.ts',
      'language-server': 'packages/server/src/node/main.ts',
      worker: 'packages/server/src/node/worker.ts',
      extension: 'packages/extension/src/node.ts',
    },
  },
  // One file serves as a module for the command line, and as the script of a worker in each kind of extension host.
  {
    ...browser,
    entryPoints: { graphviz: 'packages/diagram/src/graphviz.ts' },
    globalName: 'graphviz',
    // It prints the failures that we notice and mend ourselves.
    drop: ['console'],
    footer: { js: 'if (typeof module === "object") module.exports = graphviz;' },
  },
  { ...browser, entryPoints: { explorer: 'packages/extension/src/webview/main.tsx' } },
];
/** For an editor that runs extensions in the browser. The watch build leaves them out, to be quick. */
const WEB_BUNDLES: BuildOptions[] = [
  { ...browser, format: 'cjs', entryPoints: { 'web/extension': 'packages/extension/src/browser.ts' } },
  {
    ...browser,
    entryPoints: {
      'web/server': 'packages/server/src/browser/main.ts',
      'web/worker': 'packages/server/src/browser/worker.ts',
    },
  },
];

// .ci/run builds once, and then runs many scripts that would each build again.
if (process.env.LANGSHAW_IS_BUILT && existsSync(dist)) process.exit(0);
if (!generateParser() && !isWatching) process.exit(1);
await generateWheel();
rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
await (isWatching ? buildAfterEachChange() : buildOnce());

/** Returns whether the grammar is right. */
function generateParser(): boolean {
  const langium = join(root, 'node_modules', 'langium-cli', 'bin', 'langium.js');
  // In production mode Chevrotain skips its self-checks, which are slow and need a newer Node.
  const { status, stdout } = spawnSync(process.execPath, [langium, 'generate', '--mode', 'production'], {
    cwd: join(root, 'packages', 'language'),
    stdio: ['ignore', 'pipe', 2],
  });
  if (status !== 0) process.stderr.write(stdout);
  return status === 0;
}

async function buildOnce(): Promise<void> {
  const results = await Promise.all([...BUNDLES, ...WEB_BUNDLES].map((options) => build(options)));
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  chmodSync(join(dist, 'cli.js'), 0o755);
  writeFileSync(join(dist, 'NOTICES.txt'), notices(inputs));
  if (process.argv.includes('--types')) await writeTypesOfApi();
}

async function writeTypesOfApi(): Promise<void> {
  const { generateDtsBundle } = await import('dts-bundle-generator');
  const entry = {
    filePath: join(root, 'packages', 'cli', 'src', 'api.ts'),
    output: { noBanner: true, exportReferencedTypes: false },
  };
  const [types] = generateDtsBundle([entry], { preferredConfigPath: join(root, 'tsconfig.json') });
  writeFileSync(join(dist, 'api.d.ts'), types);
}

/** .vscode/tasks.json waits for the two lines that this prints. */
async function buildAfterEachChange(): Promise<void> {
  const contexts = await Promise.all(BUNDLES.map((options) => context(options)));
  let hasGrammarChanged = false;
  const rebuild = async (): Promise<void> => {
    const start = performance.now();
    console.log('Building…');
    if (hasGrammarChanged) generateParser();
    hasGrammarChanged = false;
    await generateWheel();
    // esbuild prints its own errors.
    await Promise.allSettled(contexts.map((bundler) => bundler.rebuild()));
    console.log(`Finished in ${Math.round(performance.now() - start)} ms. Watching for changes.`);
  };
  let building = rebuild();
  let settling: NodeJS.Timeout | undefined;
  const onChange = (_: string, file: string | null): void => {
    if (file?.startsWith('generated')) return;
    hasGrammarChanged ||= file?.endsWith('.langium') ?? false;
    clearTimeout(settling);
    settling = setTimeout(() => void (building = building.then(rebuild)), SETTLING_MS);
  };
  const sources = readdirSync(join(root, 'packages')).map((name) => join(name, 'src'));
  for (const folder of [...sources, join('agents', 'python')])
    watch(join(root, 'packages', folder), { recursive: true }, onChange);
}
