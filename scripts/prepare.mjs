// npm's `prepare`: builds the package for `npm pack`, and for an install from git. Runs on Node 20.
import { join } from 'node:path';
import { root, run } from './lib/tools.mjs';

if (!process.env.LANGSHAW_INSTALLING) {
  await import('./install.mjs');
  const node = join(root, 'node_modules', 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
  run(node, [join('scripts', 'build.mts'), '--types'], { stdio: ['ignore', 2, 2] });
}
