import fc from 'fast-check';
import { expect, test } from 'vitest';
import { varyingKeys } from '../src/protocol';
import { find, type Query } from '../src/verify/find';
import { verify } from '../src/verify/verify';
import { protocols, runs } from './support/arbitrary';
import { Exhaustive } from './support/exhaustive';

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
    expect(share((protocol) => verify(protocol)[property].verdict === 'violated')).toBeGreaterThan(0.1);
  }
});

test.each([1, 2])(
  'unsafe pairs, unmet clauses and dead actions are those of the exhaustive tableau (conflicts × %i)',
  (conflicts) => {
    fc.assert(
      fc.property(protocols({ maxActions: 8, conflicts }), (protocol) => {
        const { safety, liveness, deadActions } = verify(protocol);
        const [one, two] = [new Exhaustive(protocol, 1), new Exhaustive(protocol, 2)];
        const [ofOne, ofTwo] = [one.states(), two.states()];
        const unsafe = sorted([
          ...ofOne.flatMap((state) => one.brokenPairs(state)),
          ...ofTwo.flatMap((state) => two.brokenPairs(state)),
        ]);
        const unmet = sorted(ofOne.flatMap((state) => one.unmet(state)));
        const alive = new Set(ofTwo.flat().map(({ action }) => action.name));
        expect(safety.violations.map(({ actions }) => actions.join(' ')).sort()).toEqual(unsafe);
        expect(liveness.violations.map(({ clause }) => clause)).toEqual(unmet);
        expect([safety.verdict, liveness.verdict]).toEqual(
          [unsafe, unmet].map(({ length }) => (length > 0 ? 'violated' : 'holds')),
        );
        expect(deadActions.map(({ action }) => action)).toEqual(
          protocol.actions.map(({ name }) => name).filter((name) => !alive.has(name)),
        );
      }),
      runs(1500),
    );
  },
);

test.each([1, 2])(
  'each counterexample replays, and a safety one has no action to spare (conflicts × %i)',
  (conflicts) => {
    fc.assert(
      fc.property(protocols({ conflicts }), (protocol) => {
        const { safety, liveness } = verify(protocol);
        for (const { actions, steps } of safety.violations) {
          const plain = new Exhaustive(protocol, steps.flat().some(({ keys }) => keys) ? 2 : 1);
          const state = plain.replay(steps);
          const breaks = (reached) => plain.brokenPairs(reached).includes(actions.join(' '));
          expect(breaks(state)).toBe(true);
          expect(
            plain
              .states()
              .filter(
                (other) =>
                  other.length === state.length - 1 && other.every((done) => state.includes(done)) && breaks(other),
              ),
          ).toEqual([]);
        }
        const plain = new Exhaustive(protocol);
        for (const { clause, steps } of liveness.violations) expect(plain.unmet(plain.replay(steps))).toContain(clause);
      }),
      runs(1000),
    );
  },
);

test('find agrees with the exhaustive tableau on any Boolean question', () => {
  const { query } = fc.letrec<{ query: Query }>((tie) => ({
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
      const plain = new Exhaustive(protocol);
      const holds = (state, part) => {
        if (typeof part === 'string') return plain.holds(state, part);
        if (part.not) return !holds(state, part.not);
        return part.all
          ? part.all.every((inner) => holds(state, inner))
          : part.any.some((inner) => holds(state, inner));
      };
      const answers = (state) => plain.feasible(state).length === 0 && holds(state, question);
      const finding = find(protocol, question);
      expect(finding.result).toBe(plain.states().some(answers) ? 'found' : 'none');
      if (finding.result === 'found') expect(answers(plain.replay(finding.steps))).toBe(true);
    }),
    runs(1500),
  );
});
