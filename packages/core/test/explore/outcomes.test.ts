import fc from 'fast-check';
import { expect, test } from 'vitest';
import { committee } from '../../../../test/support/families';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { DEFAULT_LIMITS } from '../../src/budget';
import { compareOutcomes, isGained } from '../../src/explore/compare';
import { outcomesOf } from '../../src/explore/outcomes';
import { questionFor } from '../../src/explore/transcript';
import { protocols, runs } from '../support/arbitrary';
import { Exhaustive } from '../support/exhaustive';

const oneKey = protocols({ secondKey: 0, conflicts: 2 });

/** The finished states of the exhaustive tableau. */
function plainOutcomes(protocol) {
  const plain = new Exhaustive(protocol);
  const finished = plain.states().filter((state) => plain.isFinished(state));
  const outcomes = finished.map((state) => {
    const isStuck = plain.unmet(state).length > 0;
    const ending = plain.brokenPairs(state).length > 0 ? 'unsafe' : isStuck ? 'stuck' : 'complete';
    return {
      actions: state
        .map(({ action }) => action.name)
        .sort()
        .join(),
      isStuck,
      ending,
    };
  });
  return outcomes.sort((a, b) => a.actions.localeCompare(b.actions));
}

function expectExact(protocol) {
  const plain = plainOutcomes(protocol);
  const { always, choices, alwaysStuck } = outcomesOf(protocol, DEFAULT_LIMITS);
  const endings = ['complete', 'stuck', 'unsafe'];
  const join = (whole, { actions, ending }) => ({
    actions: [...whole.actions, ...actions],
    worst: Math.max(whole.worst, endings.indexOf(ending)),
  });
  let listed = [{ actions: always, worst: Number(alwaysStuck) }];
  for (const { ways } of choices) listed = listed.flatMap((whole) => ways.map((way) => join(whole, way)));
  expect(listed.map(({ actions, worst }) => `${actions.toSorted()} ${endings[worst]}`).sort()).toEqual(
    plain.map(({ actions, ending }) => `${actions} ${ending}`).sort(),
  );
  expect(alwaysStuck).toBe(plain.every(({ isStuck }) => isStuck));
}

test('the outcomes are the finished states of the exhaustive tableau, each with the worst ending of its ways', () => {
  fc.assert(fc.property(oneKey, expectExact), runs(400));
});

test('the requirement for a way names its actions, and after an edit fails exactly when that way is lost', () => {
  const property = fc.property(oneKey, fc.nat(), fc.nat(), (protocol, first, second) => {
    const [source, target] = [first, second].map((index) => protocol.actions[index % protocol.actions.length].name);
    const edited = plainOutcomes({ ...protocol, nogo: [...protocol.nogo, { source, target, line: 0 }] });
    for (const choice of outcomesOf(protocol, DEFAULT_LIMITS).choices) {
      for (const way of choice.ways) {
        const literals = questionFor(choice, way).split(' and ');
        expect(literals).toEqual(expect.arrayContaining(way.actions));
        for (const happened of edited.map(({ actions }) => actions.split(','))) {
          const meets = literals.every((literal) => happened.includes(literal.slice(-1)) !== literal.startsWith('not'));
          const isThatWay = choice.actions.every(
            (action) => happened.includes(action) === way.actions.includes(action),
          );
          expect(meets).toBe(isThatWay);
        }
      }
    }
  });
  fc.assert(property, runs(100));
});

/** Pairs of rivals, which nothing relates but `what`. */
function pairs(count, what) {
  const indexes = [...Array(count).keys()];
  const [actions, nonos] = [indexes.map((i) => `A${i}(ID, S) B${i}(ID, S)`), indexes.map((i) => `A${i} B${i}`)];
  return protocolOf(snippet(what, `P: S(ID) ${actions.join(' ')}; nono; ${nonos.join('; ')}`));
}

test('choices that a clause relates are one', () => {
  const clause = fc.subarray(['A0', 'B0', 'A1', 'B1', 'A2 and A0', 'B2'], { minLength: 1, maxLength: 3 });
  const what = fc.array(
    clause.map((options) => options.join(' or ')),
    { minLength: 1, maxLength: 2 },
  );
  fc.assert(
    fc.property(what, (clauses) => expectExact(pairs(3, clauses.join(', ')))),
    runs(60),
  );
});

test('past 32 combinations they stay apart, and one that is stuck is named', () => {
  const { choices, stuckTogether } = outcomesOf(pairs(6, 'A0 or A1 or A2 or A3 or A4 or A5'), DEFAULT_LIMITS);
  expect(choices).toHaveLength(6);
  expect(stuckTogether).toMatchObject([{ ways: [{ actions: ['B0', 'B1', 'B2', 'B3', 'B4', 'B5'], ending: 'stuck' }] }]);
});

test('independent choices are listed apart', () => {
  const { choices } = outcomesOf(protocolOf(committee(22)), DEFAULT_LIMITS);
  expect(choices.map(({ ways }) => ways.length)).toEqual(Array(10).fill(2));
});

test('three choices that go together in pairs, but not all at once, are one', () => {
  const actions = 'P: A(ID) C(ID) E(ID) X(ID, A or C or E) B(ID, X) D(ID, X) F(ID, X)';
  expectExact(protocolOf(snippet('X', `${actions}; nono A B; C D; E F`)));
});

test('a comparison lists just the outcomes that are gained and lost, each in a family that the other version lacks', () => {
  const edits = [
    (old) => ({
      ...old,
      actions: old.actions.map((action, index) => ({ ...action, isOptional: index === 1 || undefined })),
    }),
    (old, other) => ({
      ...old,
      what: other.what.filter(
        (clause) =>
          JSON.stringify(clause)
            .match(/\b[A-Lxyz]\b/g)
            ?.every((name) => old.actions.some((action) => action.name === name)) ?? true,
      ),
    }),
    (old) => ({ ...old, nono: old.nono.slice(1) }),
    (old) => ({ ...old, nogo: old.nogo.slice(1) }),
    (old) => ({ ...old, sayso: old.sayso.map((line) => ({ ...line, ranking: line.ranking.toReversed() })) }),
    (old) => ({ ...old, actions: old.actions.toReversed() }),
    (old) => ({ ...old, actions: [...old.actions, { ...old.actions.at(-1), name: 'New' }] }),
    (old) => ({ ...old, actions: old.actions.map((action) => ({ ...action, waits: action.waits.slice(1) })) }),
    (_, other) => other,
  ];
  const told = ({ actions, ending }) => `${actions} ${ending}`;
  const expectExactList = (families, version, other) => {
    const others = plainOutcomes(other);
    const listed = families.flatMap(({ outcomes }) => outcomes);
    const only = plainOutcomes(version).filter((outcome) => !others.map(told).includes(told(outcome)));
    const sorted = listed.map((outcome) => told({ ...outcome, actions: outcome.actions.toSorted() }));
    expect(sorted.sort()).toEqual(only.map(told).sort());
    for (const { actions, steps } of listed)
      expect(new Exhaustive(version).replay(steps).map(({ action }) => action.name)).toEqual(actions);
    for (const { ending, performed, omitted } of families) {
      const has =
        ({ actions }) =>
        (name) =>
          actions.split(',').includes(name);
      const isMember = (one) => one.ending === ending && performed.every(has(one)) && !omitted.some(has(one));
      expect(others.filter(isMember)).toEqual([]);
    }
    const outcomes = outcomesOf(version, DEFAULT_LIMITS);
    for (const choice of outcomes.choices) {
      for (const way of choice.ways.filter((one) => isGained(outcomes, choice, one, families))) {
        const isTaken = ({ actions }) =>
          choice.actions.every((name) => actions.split(',').includes(name) === way.actions.includes(name));
        const taken = plainOutcomes(version).filter((one) => isTaken(one) && one.ending === way.ending);
        expect(only).toEqual(expect.arrayContaining(taken));
      }
    }
  };
  const any = protocols({ conflicts: 2 });
  const property = fc.property(any, any, fc.noBias(fc.constantFrom(...edits)), (before, other, edit) => {
    const after = edit(before, other);
    const { gained, lost, isWhole, isDecided } = compareOutcomes(before, after, DEFAULT_LIMITS);
    expect([isWhole, isDecided]).toEqual([true, true]);
    expectExactList(gained, after, before);
    expectExactList(lost, before, after);
  });
  fc.assert(property, runs(300));
});

test('among a million outcomes, the loss of one combination of three choices is found', () => {
  const choices = Array.from({ length: 20 }, (_, index) => index);
  const body = (last) =>
    `P: S(ID) ${choices.map((i) => `A${i}(ID, S) B${i}(ID, S)`).join(' ')} X(ID, ${last}); nono; ${choices.map((i) => `A${i} B${i}`).join('; ')}`;
  const [before, after] = ['A3 or A7 or A9', 'S'].map((last) => protocolOf(snippet('S', body(last))));
  expect(compareOutcomes(before, after, DEFAULT_LIMITS)).toMatchObject({
    lost: [{ performed: [], omitted: ['X'] }],
    gained: [{ performed: ['B3', 'B7', 'B9', 'X'], omitted: [] }],
    isWhole: false,
    isDecided: true,
  });
});

test('at a limit, an empty list is not called decided', () => {
  const protocol = protocolOf(committee(22));
  expect(compareOutcomes(protocol, protocol, { ...DEFAULT_LIMITS, megabytes: 0.01 }).isDecided).toBe(false);
});
