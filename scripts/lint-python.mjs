// ruff on all Python, and mypy on the source.
import { inVenv } from './lib/python.mjs';
import { run } from './lib/tools.mjs';

run(inVenv('ruff'), ['check', '.']);
run(inVenv('ruff'), ['format', '--check', 'packages', 'test', 'bench', 'examples']);
run(inVenv('mypy'), []);
