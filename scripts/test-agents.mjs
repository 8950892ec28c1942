// Runs the tests of the generated agents with each release of bspl. Arguments go to pytest.
import { installedVenvs, inVenv } from './lib/python.mjs';
import { machineNode, run } from './lib/tools.mjs';

/** Long runs under loss and kills. They take most of the time, so only the newest Python runs them unasked. */
const SOAKS = ['test_nats_operation.py', 'test_promise.py', 'test_simulation.py', 'test_versions.py'];

const venvs = installedVenvs();
for (const venv of venvs) {
  console.log(`With bspl ${venv.bspl}:`);
  const ignored = venv === venvs.at(-1) ? [] : SOAKS.map((file) => `--ignore=test/agents/${file}`);
  run(inVenv('pytest', venv), [...ignored, ...process.argv.slice(2)], {
    env: { ...process.env, LANGSHAW_NODE: machineNode },
  });
}
