// Makes a virtual environment with the pinned bspl package, ruff and mypy, unless it is there and up to date.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inVenv, venv } from './lib/python.mjs';
import { findProgram, root, run } from './lib/tools.mjs';

const lists = ['tools/python', 'packages/agents/python'].map((folder) => join(root, folder, 'requirements.txt'));
const pins = lists.map((list) => readFileSync(list, 'utf8')).join('');
const stamp = join(venv, '.installed');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== pins) {
  const python = findProgram('python3', 'python');
  if (!python) {
    console.error('These checks need Python 3.11 or later on the path.');
    process.exit(1);
  }
  console.error('Installing the bspl package. This happens once.');
  run(python, ['-m', 'venv', '--clear', venv]);
  run(inVenv('python'), ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', lists[0]]);
  writeFileSync(stamp, pins);
}
