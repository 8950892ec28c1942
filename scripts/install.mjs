// Installs the dependencies where they are missing or differ from the manifests. Runs on Node 20.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root } from './lib/tools.mjs';

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

/**
 * Whether each dependency of the package in this folder is installed in the version that its manifest pins.
 * @param {string} folder
 */
function isInstalled(folder) {
  const { dependencies, devDependencies } = readJson(join(folder, 'package.json'));
  return Object.entries({ ...dependencies, ...devDependencies }).every(([name, version]) => {
    const places = [folder, '.'].map((place) => join(place, 'node_modules', name, 'package.json'));
    const manifest = places.find((place) => existsSync(join(root, place)));
    return manifest !== undefined && readJson(manifest).version === version;
  });
}

const folders = ['.', ...readdirSync(join(root, 'packages')).map((name) => join('packages', name))];

if (!folders.every(isInstalled)) {
  console.error('Installing the tools for the build into node_modules, with a Node 24 to run them. This happens once.');
  // The tools run on that Node, so npm's warnings about the machine's own are left out.
  // The variable keeps this install's own `prepare` from building a second time.
  npm(['ci', '--include=dev', '--loglevel=error'], root, { LANGSHAW_INSTALLING: '1' });
}
