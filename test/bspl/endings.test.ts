// "Settled", "open" and the waits of --open are claims. Real agents make them here, on random protocols.
import { resolve } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEEP_KEYS, protocols, runs } from '../../packages/core/test/support/arbitrary';
import { Exhaustive } from '../../packages/core/test/support/exhaustive';
import { soundGatherings } from '../../packages/core/test/support/gatherings';
import { protocolOf } from '../support/texts';
import { isDeployable, projectOf, runInVenv, textOf } from './support';

test.each([
  ['one key', { secondKey: 0, maxActions: 6 }],
  ['an inner key', { secondKey: 1, maxActions: 5 }],
  ['nested keys', { secondKey: 1, maxActions: 4, keySets: DEEP_KEYS }],
  ['"each" and "one"', undefined],
])('nothing reaches a settled role, and each wait can be met, with %s', (_, shape) => {
  const texts = (shape ? protocols({ optional: 0.8, ...shape }) : soundGatherings())
    .filter(({ actions }) => actions.length > 3)
    .map((protocol) => textOf(protocol));
  let compared = 0;
  for (const text of fc.sample(texts.filter(isDeployable), runs(12))) {
    const { stdout, stderr } = runInVenv('python', [resolve('test/bspl/watch_endings.py'), '25'], projectOf(text).cwd);
    expect(stdout, stderr + text).not.toBe('');
    const { faults, waits } = JSON.parse(stdout);
    const states = new Exhaustive(protocolOf(text), 2).states({ oneAtATime: false });
    const reachable = states.map((state) => new Set(state.map(({ action }) => action.name)));
    const inVain = waits.filter(
      ([name, known]) => !reachable.some((all) => [name, ...known].every((one) => all.has(one))),
    );
    expect({ faults, inVain }, text).toEqual({ faults: [], inVain: [] });
    compared += waits.length;
  }
  expect(compared).toBeGreaterThan(0);
});
