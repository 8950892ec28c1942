// Makes each Python environment, unless it is there and up to date. Outside CI, one of them is enough.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { installedVenvs, inVenv, VENVS } from './lib/python.mjs';
import { findProgram, root, run } from './lib/tools.mjs';

const paths = ['tools/python/requirements.txt', 'tools/python/bspl.txt', 'examples/web-shop/requirements.txt'];
const lists = paths.map((path) => join(root, path));
const pins = lists.map((list) => readFileSync(list, 'utf8')).join('');

for (const venv of VENVS) {
  const stamp = join(venv.folder, '.installed');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === pins) continue;
  const python = pythons().find((path) => venv.accepts(minorVersionOf(path)));
  if (!python) {
    console.error(`bspl ${venv.bspl} needs Python ${venv.python}, on the path or under pyenv, and there is none.`);
    continue;
  }
  console.error(`Installing bspl ${venv.bspl}. This happens once.`);
  run(python, ['-m', 'venv', '--clear', venv.folder]);
  run(inVenv('python', venv), ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', lists[0]]);
  writeFileSync(stamp, pins);
}
if (installedVenvs().length < (process.env.CI ? VENVS.length : 1)) process.exit(1);

function pythons() {
  const names = ['python3', 'python', 'python3.11', 'python3.12', 'python3.13'];
  const pyenvRoot = spawnSync('pyenv', ['root'], { encoding: 'utf8' }).stdout?.trim() || join(homedir(), '.pyenv');
  const versions = join(pyenvRoot, 'versions');
  const underPyenv = existsSync(versions) ? readdirSync(versions).reverse() : [];
  return [
    ...names.flatMap((name) => findProgram(name) ?? []),
    ...underPyenv.map((version) => join(versions, version, 'bin', 'python')),
  ];
}

/** @param {string} python */
function minorVersionOf(python) {
  const { stdout } = spawnSync(python, ['--version'], { encoding: 'utf8' });
  return Number(/^Python 3\.(\d+)/.exec(stdout ?? '')?.[1]);
}
