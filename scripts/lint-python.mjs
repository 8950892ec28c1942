// ruff on all Python, and mypy and import-linter on the source.
import { join } from 'node:path';
import { inVenv } from './lib/python.mjs';
import { root, run } from './lib/tools.mjs';

run(inVenv('ruff'), ['check', '.']);
run(inVenv('ruff'), ['format', '--check', 'packages', 'test', 'bench', 'examples']);
run(inVenv('mypy'), []);
run(inVenv('lint-imports'), ['--no-cache'], { cwd: join(root, 'packages', 'agents', 'python') });
