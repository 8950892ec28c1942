import { analyse, repairFixes } from '@langshaw/language';
import { applyEdits } from '../../../language/src/finding';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXAMPLES, protocolOf, snippet } from '../../../../test/support/texts';
import { compile } from '../../src/bspl/compile';
import { runStages } from '../../src/pipeline';
import { applyChange } from '../../src/repair/change';
import { searchRepairs } from '../../src/repair/repair';
import { evaluateExpression } from '../../src/requirement';
import { uniqueBy } from '../../src/util/collections';
import { DEFAULT_LIMITS } from '../../src/budget';
import { subjectOf, violationsOf } from '../../src/verify/verification';
import { verify } from '../../src/verify/verify';
import { protocols, runs } from '../support/arbitrary';
import { Exhaustive } from '../support/exhaustive';
import { shows } from '../support/requirements';

/** By the exhaustive tableau, so that the verifier does not vouch for itself. */
function facts(protocol) {
  const plain = new Exhaustive(protocol, 2);
  const states = plain.states();
  const unsafe = states.flatMap((state) => plain.brokenPairs(state)).map((pair) => `unsafe ${pair}`);
  const unmet = states.flatMap((state) => plain.unmet(state)).map((clause) => `unmet ${clause}`);
  return { violations: new Set([...unsafe, ...unmet]), alive: new Set(states.flat().map(({ action }) => action.name)) };
}

/** With one binding. Each is its actions, and is left out where `isBad` holds of it. */
function outcomes(protocol, isBad = () => false) {
  const plain = new Exhaustive(protocol);
  const finished = plain.states().filter((state) => plain.isFinished(state) && !isBad(plain, state));
  return finished.map((state) => state.map(({ action }) => action.name).join());
}

/** No enactment with up to three bindings ends so, neither as a whole nor for one binding. */
function expectRuledOut(protocol, loss) {
  const [first, word, second] = loss.split(' ');
  const expression = { all: [first, word === 'with' ? second : { not: second }] };
  const plain = new Exhaustive(protocol, 3);
  const endsSo = (state) =>
    shows(plain, state, { kind: 'never', expression }) ||
    (plain.isFinished(state) && evaluateExpression(expression, (name) => plain.holds(state, name)));
  expect({ loss, endings: plain.states().filter(endsSo) }).toEqual({ loss, endings: [] });
}

/** All that a repair's title says is taken from these. */
function expectTrueCost(protocol, violation, { change, outcomesLost, loss, handshakes }) {
  const isBad = (plain, state) =>
    plain.brokenPairs(state).length > 0 || plain.unmet(state).some((at) => `unmet ${at}` === subjectOf(violation));
  const changed = applyChange(protocol, change);
  const kept = outcomes(changed);
  expect(outcomesLost).toBe(outcomes(protocol, isBad).filter((outcome) => !kept.includes(outcome)).length);
  if (loss) expectRuledOut(changed, loss);
  if (handshakes) expect(handshakes.length > 0).toBe(compile(changed, verify(changed)).text.includes('-grant'));
}

test('each repair removes its violation, adds none, kills no action, keeps every nono, and knows its cost', () => {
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
        for (const repair of uniqueBy(found, ({ change }) => change.kind)) {
          const { change } = repair;
          expectTrueCost(protocol, violation, repair);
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
    { ...runs(150), examples: ['library-loan', 'clinic-referral'].map((name) => [protocolOf(EXAMPLES[name])]) },
  );
  expect(kinds).toEqual(new Set(['nono', 'nogo', 'wait', 'sayso', 'tiebreak', 'widen', 'obligatory']));
});

test.each([
  [
    'another outcome has it',
    snippet('E or C', 'P: A(ID) F(ID, B); Q: B(ID, A) C(ID, A) D(ID, A) E(ID, D, B); nono B C; #@ E only after F'),
  ],
  [
    'a second binding has it',
    snippet('A', 'P: A(ID) C(ID, K key, A); Q: B(ID, K, A) D(ID, B) E(ID, K, B); nono C E; nogo C -/> D; D -/> C'),
  ],
])('a title does not say that something is ruled out where %s', (_, text) => {
  const protocol = protocolOf(text);
  const { verification } = runStages({ protocol, limits: DEFAULT_LIMITS });
  const [violation] = violationsOf(verification);
  const { found } = searchRepairs({ protocol, verification, violation, limits: DEFAULT_LIMITS });
  expect(found.some(({ outcomesLost }) => outcomesLost > 0)).toBe(true);
  for (const { change, loss } of found) if (loss) expectRuledOut(applyChange(protocol, change), loss);
});

test('a repair may turn "some" into "each"', () => {
  const body =
    'P: Add(ID, K key) Close(ID, Add); Q: Bake(ID, K, Add) Ship(ID, Bake); nogo Close -/> Add, Ship -/> Bake';
  const analysis = analyse(snippet('K key, Bake, Ship', body));
  const [violation] = violationsOf(verify(analysis.protocol));
  const { protocol } = analysis;
  const { found: repairs } = searchRepairs({
    protocol,
    verification: verify(protocol),
    violation,
    limits: DEFAULT_LIMITS,
  });
  const fix = repairFixes(analysis, repairs).find(({ title }) =>
    title.startsWith('Make Ship wait for Close and each Bake'),
  );
  expect(applyEdits(analysis.text, fix.edits)).toContain('Ship(ID, each Bake, Close)');
});
