import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyChange } from '../src/repair/change';
import { repairs } from '../src/repair/repair';
import { subjectOf, violationsOf } from '../src/verify/verification';
import { verify } from '../src/verify/verify';
import { protocols, runs } from './support/arbitrary';
import { Exhaustive } from './support/exhaustive';

/** By the exhaustive tableau, so that the verifier does not vouch for itself. */
function facts(protocol) {
  const [one, two] = [new Exhaustive(protocol, 1), new Exhaustive(protocol, 2)];
  const [ofOne, ofTwo] = [one.states(), two.states()];
  const unsafe = ofTwo.flatMap((state) => two.brokenPairs(state)).map((pair) => `unsafe ${pair}`);
  return {
    violations: new Set([...unsafe, ...ofOne.flatMap((state) => one.unmet(state)).map((clause) => `unmet ${clause}`)]),
    alive: new Set(ofTwo.flat().map(({ action }) => action.name)),
  };
}

test('each repair removes its violation, adds none, kills no action and keeps every nono', () => {
  const kinds = new Set();
  fc.assert(
    fc.property(
      protocols({ maxActions: 5, secondKey: 0.1 }).filter((protocol) => violationsOf(verify(protocol)).length > 0),
      (protocol) => {
        const verification = verify(protocol);
        const [violation] = violationsOf(verification);
        const before = facts(protocol);
        for (const { change } of repairs(protocol, verification, violation, 60).slice(0, 6)) {
          const changed = applyChange(protocol, change);
          const after = facts(changed);
          expect(
            [...after.violations].filter(
              (subject) => subject === subjectOf(violation) || !before.violations.has(subject),
            ),
          ).toEqual([]);
          expect([...before.alive].filter((action) => !after.alive.has(action))).toEqual([]);
          expect(changed.nono).toEqual(expect.arrayContaining(protocol.nono));
          kinds.add(change.kind);
        }
      },
    ),
    runs(200),
  );
  expect(kinds).toEqual(new Set(['nono', 'nogo', 'wait', 'sayso', 'tiebreak', 'widen']));
});
