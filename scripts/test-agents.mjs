// Runs the tests of the generated agents with each release of bspl. Arguments go to pytest.
import { installedVenvs, inVenv } from './lib/python.mjs';
import { machineNode, run } from './lib/tools.mjs';

for (const venv of installedVenvs()) {
  console.log(`With bspl ${venv.bspl}:`);
  run(inVenv('pytest', venv), process.argv.slice(2), { env: { ...process.env, LANGSHAW_NODE: machineNode } });
}
