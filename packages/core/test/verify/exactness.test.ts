import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { varyingKeys } from '../../src/protocol';
import { bindingsIn } from '../../src/semantics/instances';
import { keyStructureOf } from '../../src/semantics/keys';
import { Model } from '../../src/semantics/model';
import { boundOf } from '../../src/search/bound';
import { find, type Expression } from '../../src/verify/find';
import { verify } from '../../src/verify/verify';
import { CROSSED_KEYS, DEEP_KEYS, protocols, allRuns, runs, SIBLING_KEYS } from '../support/arbitrary';
import { Exhaustive } from '../support/exhaustive';
import { gatherings, nestedGatherings } from '../support/gatherings';

const sorted = (values) => [...new Set(values)].sort();

test('the generator produces what reductions get wrong', () => {
  const sample = fc.sample(protocols(), { seed: 1, numRuns: 400 });
  const share = (has) => sample.filter(has).length / sample.length;
  const needsJointSteps = (protocol) => {
    const plain = new Exhaustive({ ...protocol, nono: [] });
    return plain.states().length > plain.states({ oneAtATime: true }).length;
  };
  expect(share(needsJointSteps)).toBeGreaterThan(0.05);
  expect(share((protocol) => protocol.sayso.some(({ ranking }) => ranking.length > 1))).toBeGreaterThan(0.4);
  expect(share((protocol) => varyingKeys(protocol).length > 0)).toBeGreaterThan(0.15);
  expect(share((protocol) => protocol.actions.some(({ waits }) => waits.some((wait) => wait.any)))).toBeGreaterThan(
    0.25,
  );
  for (const property of ['safety', 'liveness']) {
    expect(share((protocol) => verify(protocol)[property].verdict === 'holds')).toBeGreaterThan(0.25);
    expect(share((protocol) => verify(protocol)[property].verdict === 'violated')).toBeGreaterThan(0.08);
  }
});

test('a failing random protocol shrinks', () => {
  const { counterexample } = fc.check(
    fc.property(protocols({ conflicts: 2 }), ({ nono }) => nono.length === 0),
    runs(100),
  );
  expect(counterexample[0]).toMatchObject({ nono: [expect.anything()], nogo: [] });
});

/** Compares with every state that has up to `bindings` of each key. False where those are too many. */
function agrees(protocol, bindings, options = {}) {
  const { safety, liveness, deadActions } = verify(protocol, options);
  const plain = new Exhaustive(protocol, bindings);
  const states = plain.states({ most: 3000 });
  if (!states) return false;
  const unsafe = sorted(states.flatMap((state) => plain.brokenPairs(state)));
  const unmet = sorted(states.flatMap((state) => plain.unmet(state)));
  const alive = new Set(states.flat().map(({ action }) => action.name));
  expect(safety.violations.map(({ actions }) => actions.join(' ')).sort()).toEqual(unsafe);
  expect(liveness.violations.map(({ clause }) => clause).sort()).toEqual(unmet);
  expect([safety.verdict, liveness.verdict]).toEqual(
    [unsafe, unmet].map(({ length }) => (length > 0 ? 'violated' : 'holds')),
  );
  expect(deadActions.map(({ action }) => action)).toEqual(
    protocol.actions.map(({ name }) => name).filter((name) => !alive.has(name)),
  );
  return true;
}

function onePastTheBound(protocol, observed = []) {
  const bound = [...boundOf(new Model(protocol), 2, () => observed).levels].at(-1);
  return Object.fromEntries(varyingKeys(protocol).map((key) => [key, (bound[key] ?? 1) + 1]));
}

describe.each(['both', 'tableau', 'solver'])('the verdicts are those of the exhaustive tableau, by %s', (strategy) => {
  test.each([1, 2])('with one key (conflicts × %i)', (conflicts) => {
    fc.assert(
      fc.property(protocols({ maxActions: 8, conflicts, secondKey: 0 }), (protocol) =>
        agrees(protocol, 1, { strategy }),
      ),
      runs(400),
    );
  });

  test.each([
    ['two keys', undefined],
    ['three nested keys', DEEP_KEYS],
    ['two inner keys', SIBLING_KEYS],
  ])('with %s, one binding past the bound', (_, keySets) => {
    let compared = 0;
    const nested = protocols({ secondKey: 1, maxActions: 4, keySets }).filter(
      (protocol) => keyStructureOf(protocol).nests,
    );
    fc.assert(
      fc.property(nested, (protocol) => {
        compared += Number(agrees(protocol, onePastTheBound(protocol), { strategy }));
      }),
      allRuns(70),
    );
    expect(compared).toBeGreaterThan(50);
  });
});

test('with "each" and "one", the verdicts are those for three bindings', () => {
  let compared = 0;
  fc.assert(
    fc.property(gatherings(), (protocol) => void (compared += Number(agrees(protocol, 3)))),
    allRuns(60),
  );
  expect(compared).toBeGreaterThan(50);
});

test('with an "each" inside an "each", a fault with few bindings is found, and each counterexample replays', () => {
  fc.assert(
    fc.property(nestedGatherings(), (protocol) => {
      const { safety, liveness } = verify(protocol);
      for (const bindings of [
        { J: 1, K: 2 },
        { J: 2, K: 1 },
      ]) {
        const plain = new Exhaustive(protocol, bindings);
        const states = plain.states({ most: 1500 }) ?? [];
        if (states.some((state) => plain.brokenPairs(state).length > 0)) expect(safety.verdict).toBe('violated');
        if (states.some((state) => plain.unmet(state).length > 0)) expect(liveness.verdict).toBe('violated');
      }
      for (const { clause, steps } of liveness.violations) {
        const plain = new Exhaustive(protocol, bindingsIn(protocol, steps));
        expect(plain.unmet(plain.replay(steps))).toContain(clause);
      }
    }),
    runs(20),
  );
});

test('where keys do not nest, the verdicts hold for the bindings that they state', () => {
  const crossed = protocols({ secondKey: 1, keySets: CROSSED_KEYS }).filter(
    (protocol) => !keyStructureOf(protocol).nests,
  );
  let compared = 0;
  fc.assert(
    fc.property(crossed, (protocol) => {
      compared += Number(agrees(protocol, 2));
      const { safety } = verify(protocol);
      if (safety.verdict === 'holds') expect(safety.bindings).toBe(2);
    }),
    runs(100),
  );
  expect(compared).toBeGreaterThan(runs(100).numRuns / 2);
});

test.each([
  ['few conflicts', protocols(), 400],
  ['many conflicts', protocols({ conflicts: 2 }), 400],
  ['"each" and "one"', gatherings(), 80],
])('each counterexample replays, and a safety one has no action to spare, with %s', (_, arbitrary, count) => {
  fc.assert(
    fc.property(arbitrary, (protocol) => {
      const { safety, liveness } = verify(protocol);
      const plainFor = (steps) => new Exhaustive(protocol, bindingsIn(protocol, steps));
      for (const { actions, steps } of safety.violations) {
        const plain = plainFor(steps);
        const state = plain.replay(steps);
        const breaks = (reached) => plain.brokenPairs(reached).includes(actions.join(' '));
        const isOneLess = (other) => other.length === state.length - 1 && other.every((done) => state.includes(done));
        expect(breaks(state)).toBe(true);
        expect((plain.states({ most: 3000 }) ?? []).filter(isOneLess).filter(breaks)).toEqual([]);
      }
      for (const { clause, steps } of liveness.violations) {
        const plain = plainFor(steps);
        expect(plain.unmet(plain.replay(steps))).toContain(clause);
      }
    }),
    runs(count),
  );
});

test('find agrees with the exhaustive tableau on any Boolean question', () => {
  const { query } = fc.letrec<{ query: Expression }>((tie) => ({
    query: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...'ABCDExy'),
      fc.record({ not: tie('query') }),
      fc.record({ all: fc.tuple(tie('query'), tie('query')) }),
      fc.record({ any: fc.tuple(tie('query'), tie('query')) }),
    ),
  }));
  fc.assert(
    fc.property(protocols({ conflicts: 2 }), query, (protocol, question) => {
      const plain = new Exhaustive(protocol, onePastTheBound(protocol, [...'ABCDExy']));
      const states = plain.states({ most: 1000 });
      fc.pre(states !== undefined);
      const holds = (state, part) => {
        if (typeof part === 'string') return plain.holds(state, part);
        if (part.not) return !holds(state, part.not);
        return part.all
          ? part.all.every((inner) => holds(state, inner))
          : part.any.some((inner) => holds(state, inner));
      };
      const answers = (state) => plain.isFinished(state) && holds(state, question);
      const finding = find(protocol, question);
      expect(finding.result).toBe(states.some(answers) ? 'found' : 'none');
      if (finding.result === 'found') expect(answers(plain.replay(finding.steps))).toBe(true);
    }),
    runs(400),
  );
});
