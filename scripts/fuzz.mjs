// Runs the property tests for much longer than `npm test` does. Usage: npm run fuzz -- [SEED] [TIMES]
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './lib/tools.mjs';

const [seed = '2024', times = '6'] = process.argv.slice(2);

const testFolders = readdirSync(join(root, 'packages'))
  .map((name) => join('packages', name, 'test'))
  .filter((folder) => existsSync(join(root, folder)));
const testFiles = testFolders.flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
);
const propertyTests = testFiles.filter(
  (file) => file.endsWith('.test.ts') && readFileSync(join(root, file), 'utf8').includes('fc.assert('),
);

const vitest = join(root, 'node_modules', 'vitest', 'vitest.mjs');
run(process.execPath, [vitest, 'run', '--project', 'unit', ...propertyTests], {
  cwd: root,
  env: { ...process.env, LANGSHAW_SEED: seed, LANGSHAW_RUNS: times },
});
