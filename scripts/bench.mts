// Bundles the benchmark and runs it on the user's own Node, as the product would be. Arguments name its parts.
import { join } from 'node:path';
import { build } from 'esbuild';
import { machineNode, root, run } from './lib/tools.mjs';

const outfile = join(root, 'out', 'bench.cjs');
await build({
  entryPoints: [join(root, 'bench', 'main.ts')],
  outfile,
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  loader: { '.py': 'text', '.css': 'text' },
  logLevel: 'warning',
});
run(machineNode, ['--expose-gc', outfile, ...process.argv.slice(2)]);
