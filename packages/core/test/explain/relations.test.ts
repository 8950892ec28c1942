// What hover, the inlay hints and the diagram say of how actions relate, against the exhaustive tableau.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { DEFAULT_LIMITS } from '../../src/budget';
import { Relations, whySafe } from '../../src/explain/relations';
import { carriedBy } from '../../src/protocol';
import { boundOf } from '../../src/search/bound';
import { Model } from '../../src/semantics/model';
import { refuteClaims } from '../../src/verify/refute';
import { CROSSED_KEYS, DEEP_KEYS, protocols, runs, SIBLING_KEYS } from '../support/arbitrary';
import { Exhaustive } from '../support/exhaustive';
import { gatherings } from '../support/gatherings';
import { plainRelations } from '../support/relations';

const exact = (protocol) =>
  new Relations(new Model(protocol), refuteClaims(protocol, { ...DEFAULT_LIMITS, seconds: 100 }));
const told = ({ kind, from, to, name }) => `${kind} ${from} ${to} ${name}`;

function claimsOf(relations, sides = ['enablersOf', 'dominatorsOf']) {
  const { actions } = relations.model.protocol;
  const binds = [...new Set(actions.flatMap(carriedBy))].flatMap((name) =>
    relations.bindersOf(name).map((action) => `binds ${action.name} ${name}`),
  );
  return [...binds, ...actions.flatMap((action) => sides.flatMap((side) => relations[side](action)).map(told))].sort();
}

test.each([
  ['one key', { secondKey: 0, maxActions: 6, conflicts: 2 }, 300],
  ['"each" and "one"', undefined, 25],
  ['two nested keys', { secondKey: 1, maxActions: 4 }, 100],
  ['three nested keys', { secondKey: 1, maxActions: 4, keySets: DEEP_KEYS }, 40],
  ['sibling keys', { secondKey: 1, maxActions: 4, keySets: SIBLING_KEYS }, 60],
  ['keys that do not nest', { secondKey: 1, maxActions: 4, keySets: CROSSED_KEYS }, 40],
])('with %s, each relation and each reason for a safe pair is exact', (_, shape, count) => {
  fc.assert(
    fc.property(shape ? protocols(shape) : gatherings(), (protocol) => {
      const plain = new Exhaustive(protocol, shape ? [...boundOf(new Model(protocol)).levels].at(-1) : 2);
      const states = plain.states({ most: 150 });
      fc.pre(states !== undefined);
      const { claims, together } = plainRelations(plain, states);
      const relations = exact(protocol);
      expect(relations.isExact).toBe(true);
      expect(claimsOf(relations)).toEqual([...claims].sort());
      expect(claimsOf(relations, ['enabledBy', 'dominatedBy'])).toEqual([...claims].sort());
      expect(claimsOf(new Relations(relations.model))).toEqual(expect.arrayContaining([...claims]));

      const broken = states.flatMap((state) => plain.brokenPairs(state));
      for (const { actions } of protocol.nono) {
        const [a, b] = protocol.actions.filter(({ name }) => actions.includes(name));
        if (!b || a.role === b.role || broken.includes(`${a.name} ${b.name}`)) continue;
        const reason = whySafe(relations, a, b);
        expect(reason.includes('never feasible together')).toBe(!together.has(`${a.name} ${b.name}`));
        const ranked = [...claims].filter((claim) =>
          [`${a.name} ${b.name}`, `${b.name} ${a.name}`].some((pair) => claim.startsWith(`dominates ${pair}`)),
        );
        expect(new Set(reason.match(/(?<=: )\w+/g))).toEqual(new Set(ranked.map((claim) => claim.split(' ')[3])));
      }
    }),
    runs(count),
  );
});

test('an action enables another where it can only share the first step that binds the name', () => {
  const relations = exact(protocolOf(snippet('C', 'P: A(ID, x) B(ID, x); Q: C(ID, x, B); sayso P: x; nogo A -/> B')));
  expect(claimsOf(relations)).toContain('enables A C x');
});

test('at a limit nothing is refuted without proof, and the relations say that they are not exact', () => {
  const protocol = protocolOf(snippet('B', 'P: A(ID, x); Q: B(ID, x); sayso P: x'));
  const relations = new Relations(new Model(protocol), refuteClaims(protocol, { ...DEFAULT_LIMITS, seconds: 1e-9 }));
  expect([relations.isExact, claimsOf(relations)]).toEqual([false, claimsOf(new Relations(relations.model))]);
});

test.each([
  ['P: A(ID) B(ID)', 'P performs both, and a role never breaks its own nono'],
  ['P: A(ID, x); Q: B(ID, x); sayso Q > P: x', 'the ranking Q > P: x keeps them apart'],
  ['R: X(ID) Y(ID); P: A(ID, X); Q: B(ID, Y); nono X Y', 'they are never feasible together'],
])('why a pair is safe: %s', (body, why) => {
  const protocol = protocolOf(snippet('A or B', `${body}; nono A B`));
  expect(whySafe(exact(protocol), ...protocol.actions.slice(-2))).toBe(why);
});
