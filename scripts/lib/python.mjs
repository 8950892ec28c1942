// Where the project's own Python environment is. scripts/install-python.mjs makes it.
import { join } from 'node:path';
import { root } from './tools.mjs';

export const venv = join(root, 'tools', 'python', 'venv');

/**
 * A program of that environment, such as python, bspl or ruff.
 * @param {string} name
 */
export function inVenv(name) {
  return process.platform === 'win32' ? join(venv, 'Scripts', `${name}.exe`) : join(venv, 'bin', name);
}
