import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyChange } from '../src/repair/change';
import { rankRepairs, searchRepairs } from '../src/repair/repair';
import { DEFAULT_LIMITS } from '../src/budget';
import { subjectOf, violationsOf } from '../src/verify/verification';
import { verify } from '../src/verify/verify';
import { protocols, runs } from './support/arbitrary';
import { Exhaustive } from './support/exhaustive';

/** By the exhaustive tableau, so that the verifier does not vouch for itself. */
function facts(protocol) {
  const plain = new Exhaustive(protocol, 2);
  const states = plain.states();
  const unsafe = states.flatMap((state) => plain.brokenPairs(state)).map((pair) => `unsafe ${pair}`);
  const unmet = states.flatMap((state) => plain.unmet(state)).map((clause) => `unmet ${clause}`);
  return { violations: new Set([...unsafe, ...unmet]), alive: new Set(states.flat().map(({ action }) => action.name)) };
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
        const { found } = searchRepairs({
          protocol,
          verification,
          violation,
          limits: { ...DEFAULT_LIMITS, seconds: 60 },
        });
        for (const { change } of rankRepairs(found).slice(0, 6)) {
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
