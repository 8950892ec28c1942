import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { DEEP_KEYS, protocols, runs, SIBLING_KEYS } from '../../../core/test/support/arbitrary';
import { audit, present, verdictOn } from '../support';
import { Exhaustive } from '../../../core/test/support/exhaustive';

const VECTORS = JSON.parse(readFileSync('docs/vectors/equal-values.json', 'utf8'));
const ECHO = protocolOf(snippet('B', 'P: A(ID, x, y); Q: B(ID, A, x); sayso P: x, y'));

/** `beside` is the JSON of another value in the first line. */
function areEqual(first, second, beside = '0') {
  const lines = [
    `{"role":"P","action":"A","keys":{"ID":1},"values":{"x":${first},"y":${beside}}}`,
    `{"role":"Q","action":"B","keys":{"ID":1},"values":{"x":${second}}}`,
  ];
  const { enactments, unreadable } = audit(ECHO, lines).report();
  expect(unreadable).toEqual([]);
  return enactments[0].status === 'complete';
}

describe('equal values', () => {
  test.each([
    ['equal', true],
    ['different', false],
  ])('the published vectors that are %s, whatever else their line has', (kind, expected) => {
    for (const [a, b] of VECTORS[kind]) {
      const answers = [areEqual(a, b), areEqual(b, a), areEqual(a, b, '1e99'), areEqual(b, a, '1e99')];
      expect(answers, `${a} and ${b}`).toEqual(Array(4).fill(expected));
    }
  });

  test('integers are compared exactly, and other numbers as 64-bit floats', () => {
    const numbers = fc.record({
      digits: fc.constantFrom(0n, 1n, -1n, 25n, 999999999999999n, 9007199254740992n, 9007199254740993n),
      power: fc.constantFrom(-200, -8, -7, -6, -1, 0, 1, 15, 21, 101, 200),
      exponent: fc.constantFrom(0, 0, 0, -3, 2, 20),
      zeros: fc.nat(2),
    });
    const written = ({ digits, power, exponent, zeros }) => {
      const shift = power - exponent;
      const plain = `${(digits < 0n ? -digits : digits) * 10n ** BigInt(Math.max(0, shift))}`.padStart(1 - shift, '0');
      const point = plain.length + Math.min(0, shift);
      const fraction = plain.slice(point) + '0'.repeat(zeros);
      return `${digits < 0n ? '-' : ''}${plain.slice(0, point)}${fraction && `.${fraction}`}${exponent ? `e${exponent}` : ''}`;
    };
    const exact = (text) => {
      const [digits, power] = Number(text).toExponential().split('e');
      const [whole, fraction = ''] = digits.split('.');
      if (/^-?\d+$/.test(text)) return BigInt(text) * 10n ** 400n;
      return BigInt(whole + fraction) * 10n ** BigInt(Number(power) - fraction.length + 400);
    };
    const property = fc.property(numbers, numbers, (a, b) => {
      for (const other of [b, { ...b, digits: a.digits, power: a.power }])
        expect(areEqual(`[${written(a)}]`, `[${written(other)}]`)).toBe(exact(written(a)) === exact(written(other)));
    });
    fc.assert(property, runs(300));
  });

  test('a key has one value, however its number is written', () => {
    const ids = ['1e15', '1000000000000000', '"1000000000000000"', '1e999999999', '10e999999998', '1.0', '1'];
    const lines = ids.map((id) => `{"role":"P","action":"A","keys":{"ID":${id}}}`);
    const { enactments } = audit(ECHO, lines).report();
    expect(enactments.map(({ keys }) => keys.ID)).toEqual(['1000000000000000', '1e999999999', 1]);
  });
});

describe('a value that no log has', () => {
  const PACKS = 'P: Open(ID, x); Q: Pack(ID, K key, x); sayso P: x';
  const TWO_VALUES = {
    status: 'violated',
    reason: 'x has two values: "1" in Pack for K "a", and "2" in Pack for K "b".',
  };

  test('is still one value, where its action is logged or unseen', () => {
    const packs = ['Pack K=a x:1', 'Pack K=b x:2'];
    expect(verdictOn(snippet('Pack', PACKS), ['Open', ...packs])).toMatchObject({ ...TWO_VALUES, role: 'Q' });
    expect(verdictOn(snippet('Pack', PACKS), packs, { silent: ['P'] })).toMatchObject({ ...TWO_VALUES, role: 'Q' });
    expect(verdictOn(snippet('Pack', `${PACKS}; do P: Add(ID, K, x)`), ['Open', ...packs])).toMatchObject(TWO_VALUES);
  });

  test('may be that of any binding that could bind it', () => {
    const bids = snippet('Award', 'P: Call(ID); Q: Bid(ID, K key, Call, x); P: Award(ID, x); sayso Q: x');
    expect(verdictOn(bids, ['Call', 'Bid K=a x:1', 'Bid K=b x:2', 'Award']).status).toBe('complete');
  });

  test.each(Object.entries({ nested: DEEP_KEYS, sibling: SIBLING_KEYS }))(
    'never turns a run that keeps the rules into a violation, with %s keys',
    (_, keySets) => {
      const dice = fc.noBias(fc.array(fc.nat(9999), { minLength: 8, maxLength: 8 }));
      const property = fc.property(protocols({ keySets, secondKey: 1 }), dice, (protocol, rolls) => {
        const plain = new Exhaustive(protocol, 2);
        const states = plain.states({ most: 300 })?.filter((state) => plain.brokenPairs(state).length === 0);
        fc.pre(states !== undefined);
        for (const roll of rolls) {
          const state = states[roll % states.length];
          const valueOf = valuesIn(state);
          const silent = protocol.roles[roll % (2 * protocol.roles.length)];
          const lines = state
            .map((one, index) => ({
              role: one.action.role,
              action: one.action.name,
              keys: Object.fromEntries(one.action.keys.map((key) => [key, one.at[key] ?? 0])),
              values:
                (roll >> index) % 2 ? {} : Object.fromEntries(one.action.attributes.map((x) => [x, valueOf(one, x)])),
            }))
            .filter(({ role }) => role !== silent);
          const speakers = present(protocol.roles.filter((role) => role !== silent));
          expect(audit(protocol, [...lines, ...speakers]).report().summary.statuses.violated).toBe(0);
        }
      });
      fc.assert(property, runs(30));
    },
  );
});

/** As many different values as there can be, where all instances that fit each other agree. */
function valuesIn(state) {
  const fit = (a, b) => Object.entries(a.at).every(([key, binding]) => (b.at[key] ?? binding) === binding);
  return (one, attribute) => {
    const carriers = state.filter(({ action }) => action.attributes.includes(attribute));
    const tied = new Set([one]);
    for (const member of tied) for (const other of carriers) if (fit(member, other)) tied.add(other);
    return carriers.findIndex((other) => tied.has(other));
  };
}

test('enactments that differ only in which values are equal each get their own verdict', () => {
  const lines = [1, 1, 2].flatMap((x, ID) => [
    { role: 'P', action: 'A', keys: { ID }, values: { x: 1 } },
    { role: 'Q', action: 'B', keys: { ID }, values: { x } },
  ]);
  expect(audit(ECHO, lines).report().summary.statuses).toMatchObject({ complete: 2, violated: 1 });
});
