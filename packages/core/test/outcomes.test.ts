import fc from 'fast-check';
import { expect, test } from 'vitest';
import { committee } from '../../../test/support/families';
import { protocolOf, snippet } from '../../../test/support/texts';
import { DEFAULT_LIMITS } from '../src/budget';
import { compareOutcomes } from '../src/explore/compare';
import { outcomesOf } from '../src/explore/outcomes';
import { questionFor } from '../src/explore/transcript';
import { protocols, runs } from './support/arbitrary';
import { Exhaustive } from './support/exhaustive';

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
  let listed = [always];
  for (const { ways } of choices) listed = listed.flatMap((some) => ways.map((way) => [...some, ...way.actions]));
  expect(listed.map((actions) => actions.toSorted().join()).sort()).toEqual(plain.map(({ actions }) => actions).sort());
  expect(alwaysStuck).toBe(plain.every(({ isStuck }) => isStuck));
}

function marks(protocol, earlier, change) {
  const ways = compareOutcomes(protocol, earlier, DEFAULT_LIMITS).choices.flatMap((choice) => choice.ways);
  return ways
    .filter((way) => way.change === change)
    .map(({ actions, ending }) => `${actions.toSorted()} ${ending}`)
    .sort();
}

test('the outcomes are the finished states of the exhaustive tableau', () => {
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

test('independent choices are listed apart', () => {
  const { choices } = outcomesOf(protocolOf(committee(22)), DEFAULT_LIMITS);
  expect(choices.map(({ ways }) => ways.length)).toEqual(Array(10).fill(2));
});

test('three choices that go together in pairs, but not all at once, are one', () => {
  const actions = 'P: A(ID) C(ID) E(ID) X(ID, A or C or E) B(ID, X) D(ID, X) F(ID, X)';
  expectExact(protocolOf(snippet('X', `${actions}; nono A B; C D; E F`)));
});

test('a comparison marks something exactly when the outcomes or their endings differ, and gains mirror losses', () => {
  const edits = [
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
  const essence = (protocol) =>
    plainOutcomes(protocol)
      .map(({ actions, ending }) => `${actions} ${ending}`)
      .join(';');
  const property = fc.property(oneKey, oneKey, fc.noBias(fc.constantFrom(...edits)), (before, other, edit) => {
    const after = edit(before, other);
    const [gained, lost] = ['gained', 'lost'].map((change) => marks(after, before, change));
    expect(gained.length + lost.length > 0).toBe(essence(after) !== essence(before));
    expect([marks(before, after, 'lost'), marks(before, after, 'gained')]).toEqual([gained, lost]);
  });
  fc.assert(property, runs(250));
});

test.each([
  ['B', 'B(ID, A); nogo A -/> B', 'B', 'B(ID, A)', ['B complete'], [' stuck']],
  [
    'B or C',
    'B(ID, A) C(ID, A)',
    'B or C',
    'B(ID, A) C(ID, A); nono B C',
    ['B complete', 'C complete'],
    ['B,C complete'],
  ],
  [
    'B or D',
    'B(ID) C(ID) D(ID) E(ID); nono B C; D E',
    'B or D, C or E',
    undefined,
    ['A,B,D stuck'],
    ['A,B,D complete'],
  ],
])('what an edit gains and loses: %#', (oldWhat, oldRest, what, rest = oldRest, gained, lost) => {
  const [before, after] = [snippet(oldWhat, `P: A(ID) ${oldRest}`), snippet(what, `P: A(ID) ${rest}`)].map(protocolOf);
  expect([marks(after, before, 'gained'), marks(after, before, 'lost')]).toEqual([gained, lost]);
});
