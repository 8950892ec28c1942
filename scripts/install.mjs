// Installs the dependencies where they are missing or older than the lock file. Runs on Node 20.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root } from './lib/tools.mjs';

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

const upToDate = Object.entries(readJson('package.json').devDependencies).every(([name, version]) => {
  const manifest = join('node_modules', name, 'package.json');
  return existsSync(join(root, manifest)) && readJson(manifest).version === version;
});

// The flag keeps this install's own `prepare` from building a second time.
if (!upToDate) npm(['ci', '--include=dev'], root, { LANGSHAW_INSTALLING: '1' });
