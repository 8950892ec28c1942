// Running Node and npm without a shell, so that the scripts work alike on Linux, macOS and Windows.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/** The Node that the user started. Under `npm run`, `process.execPath` is the project's own newer one. */
export const machineNode = process.env.npm_node_execpath ?? process.execPath;

/**
 * Runs a program to its end, and ends this process if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (status === 0) return;
  console.error(`Failed: ${[program, ...args].join(' ')}${error ? ` (${error.message})` : ''}`);
  process.exit(status ?? 1);
}

/** npm's own script, which Node can run on every platform. */
export function npmScript() {
  const beside = dirname(machineNode);
  const candidates = [
    process.env.npm_execpath,
    ...['.', '../lib'].map((up) => join(beside, up, 'node_modules/npm/bin/npm-cli.js')),
  ];
  const found = candidates.find((path) => path?.endsWith('npm-cli.js') && existsSync(path));
  if (found) return found;
  console.error('Cannot find npm. Start this script with "npm run".');
  process.exit(1);
}

/**
 * The environment for an npm of our own. An outer `npm install -g` would leak its flags into it.
 * @param {NodeJS.ProcessEnv} [extra]
 */
export function npmEnvironment(extra = {}) {
  const leaked =
    /^npm_config_(global|location|prefix|local_prefix|omit|dry_run|install_links|pack_destination)$|^path$/i;
  const kept = Object.entries(process.env).filter(([name]) => !leaked.test(name));
  return { ...Object.fromEntries(kept), PATH: `${dirname(machineNode)}${delimiter}${process.env.PATH}`, ...extra };
}

/**
 * @param {string[]} args
 * @param {string} [cwd]
 * @param {NodeJS.ProcessEnv} [env]
 */
export function npm(args, cwd = root, env = {}) {
  run(machineNode, [npmScript(), '--no-audit', '--no-fund', ...args], {
    cwd,
    env: npmEnvironment(env),
    stdio: ['ignore', 2, 2],
  });
}

/**
 * The full path of the first of these programs that is on the path.
 * @param {string[]} names
 */
export function findProgram(...names) {
  const endings = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))))
    .find(existsSync);
}
