// The project's own Python environments, one for each supported release of bspl. scripts/install-python.mjs makes them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './tools.mjs';

/** The Python version selects the release: see tools/python/bspl.txt. */
export const VENVS = [
  { bspl: '1.0.0', python: '3.11', accepts: (/** @type {number} */ minor) => minor === 11 },
  { bspl: '1.1.0', python: '3.12 or later', accepts: (/** @type {number} */ minor) => minor >= 12 },
].map((venv) => ({ ...venv, folder: join(root, 'tools', 'python', `bspl-${venv.bspl}`) }));

export const installedVenvs = () => VENVS.filter(({ folder }) => existsSync(folder));

/**
 * A program of an environment, such as python, bspl or ruff.
 * @param {string} name
 * @param {{ folder: string }} [venv] By default, the first that is installed.
 */
export function inVenv(name, { folder } = installedVenvs()[0] ?? VENVS[0]) {
  return process.platform === 'win32' ? join(folder, 'Scripts', `${name}.exe`) : join(folder, 'bin', name);
}
