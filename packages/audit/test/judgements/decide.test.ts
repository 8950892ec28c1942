import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { snippet, TIDY } from '../../../../test/support/texts';
import { fits, fitting } from '../../../core/src/semantics/instances';
import { Model } from '../../../core/src/semantics/model';
import { CROSSED_KEYS, DEEP_KEYS, protocols, runs, SIBLING_KEYS } from '../../../core/test/support/arbitrary';
import { audit, present, verdictOn } from '../support';
import { Exhaustive } from '../../../core/test/support/exhaustive';

describe('the status is that of the plain tableau', () => {
  const KEY_SETS = { 'one key': undefined, nested: DEEP_KEYS, sibling: SIBLING_KEYS, crossed: CROSSED_KEYS };

  test.each(Object.entries(KEY_SETS))('with %s keys, for states and for sets near them', (_, keySets) => {
    const seen = new Set();
    const dice = fc.array(fc.nat(9999), { minLength: 48, maxLength: 48 });
    const property = fc.property(
      protocols({ keySets, secondKey: keySets ? 1 : 0 }),
      fc.noBias(dice),
      (protocol, rolls) => {
        const plain = new Exhaustive(protocol, 2);
        const states = plain.states({ most: 400 });
        fc.pre(states !== undefined);
        for (let at = 0; at < rolls.length; at += 4) {
          const [stateRoll, flipRoll, roleRoll, dropRoll] = rolls.slice(at);
          const flipped = plain.all[flipRoll % (2 * plain.all.length)];
          const silent = protocol.roles[roleRoll % (2 * protocol.roles.length)];
          const isHidden = ({ action }, index) => action.role === silent && (dropRoll >> (index % 12)) % 2 === 1;
          const state = states[stateRoll % states.length];
          const logged = plain.all.filter(
            (one, index) => state.includes(one) !== (one === flipped) && !isHidden(one, index),
          );
          if (logged.length === 0) continue;

          const speakers = protocol.roles.filter((role) => role !== silent);
          const lines = logged.map(({ action, at: bindings }) => ({
            ...(action.role === silent ? { role: speakers[0], event: 'hears' } : { role: action.role }),
            action: action.name,
            keys: Object.fromEntries(action.keys.map((key) => [key, `v${bindings[key] ?? 0}`])),
          }));
          const [{ status, steps }] = audit(protocol, [...lines, ...present(speakers)]).listing().enactments;
          const explains = (other) =>
            logged.every((one) => other.includes(one)) &&
            other.every((one) => logged.includes(one) || one.action.role === silent);
          const isComplete = protocol.what.every((clause) =>
            plain.viewsOf(logged).every((view) => plain.holds(logged, clause, view)),
          );
          const standing = isComplete ? 'complete' : 'open';
          seen.add(status);
          if (plain.brokenPairs(logged).length > 0) expect(status).toBe('violated');
          else if (states.some(explains)) expect(status).toBe(standing);
          else if (silent === undefined || plain.varying.length === 0) expect(status).toBe('violated');
          // An unseen role may have used a third binding, which the plain tableau lacks. The replay below proves it.
          else expect(['violated', 'undecided', standing]).toContain(status);
          // A cut line in a role's log may hold what a role with no log may have done, but then nothing is decided.
          if (silent !== undefined) {
            const cutLog = [...present([silent]), '{"role": "'];
            const [doubted] = audit(protocol, { log: [...lines, ...present(speakers)], cutLog }).report().enactments;
            if (states.some(explains) && plain.brokenPairs(logged).length === 0)
              expect(['undecided', standing]).toContain(doubted.status);
            if (status !== standing) expect(doubted.status).toBe(status);
            if (doubted.status !== 'violated') expect(doubted.role).toBeUndefined();
          }
          const replayed = new Exhaustive(protocol, 6).replay(steps);
          const isOfSpeaker = ({ action }) => action.role !== silent;
          if (status === standing) expect(replayed.filter(isOfSpeaker).length).toBe(logged.filter(isOfSpeaker).length);
          if (status === standing) expect(replayed.length).toBeGreaterThanOrEqual(logged.length);
        }
      },
    );
    fc.assert(property, runs(40));
    expect([...seen]).toEqual(expect.arrayContaining(['violated', 'open', 'complete']));
  });

  test('the search for fitting instances finds what a scan finds', () => {
    const property = fc.property(protocols({ keySets: CROSSED_KEYS, secondKey: 1 }), (protocol) => {
      const { instances } = new Model(protocol, (key, { values }) => 1 + ((key + (values.at(-1) ?? 2)) % 3));
      const ids = [...instances.keys()];
      for (const viewer of instances)
        expect(fitting(instances, ids, viewer)).toEqual(ids.filter((id) => fits(viewer, instances[id])));
    });
    fc.assert(property, runs(60));
  });
});

const SALE = snippet(
  'Ship',
  'P: Order(ID, x); P: Pay(ID, Order); Q: Ship(ID, x, Pay); P: Stop(ID); sayso P: x; nogo Stop -/> Late; do Q: Late(ID, Stop)',
);
const LINES = snippet('K key, Pack', 'P: Open(ID, x); P: Add(ID, K, Open, x, y); Q: Pack(ID, K, y); sayso P: x, y');
const BIDS = snippet('Award', 'P: Call(ID); Q: Bid(ID, K key, Call, x); P: Award(ID, x); sayso Q: x');

test.each([
  [SALE, ['Order', 'Ship'], 'Q performed Ship, but it waits for Pay, which no log has.', 'Q', 102, [2]],
  [
    SALE,
    ['Stop', 'Late'],
    'Q performed Late, but it is blocked by Stop. It cannot have come first, because it waits for Stop.',
    'Q',
    10,
    [1, 2],
  ],
  [SALE, [{ role: 'Q', action: 'Order' }], 'Q performed Order, but only P may.', 'Q', 100, [1]],
  [
    SALE,
    [{ role: 'Q', action: 'a\u202eb' }],
    'Q performed "a\\u202eb", but the protocol has no such action.',
    'Q',
    undefined,
    [1],
  ],
  [SALE, ['Order K=1'], 'P performed Order with the keys ID and K, but it has the key ID.', 'P', 100, [1]],
  [SALE, ['Order x:1', 'Pay', 'Ship x:2'], 'x has two values: "1" in Order, and "2" in Ship.', 'Q', 9, [1, 3]],
  [
    SALE,
    ['Order x:1', { role: 'Q', event: 'hears', action: 'Order', values: { x: 2 } }],
    'x has two values: "1" in Order, and 2 in Order.',
    undefined,
    9,
    [1, 2],
  ],
  [TIDY, ['Ask', 'Unlock', 'Refuse'], 'Dock performed Unlock and Refuse, but a nono forbids both.', 'Dock', 17, [2, 3]],
  [
    snippet('A', 'P: A(ID); Q: B(ID); nono A B'),
    ['A', 'B'],
    'P performed A and Q performed B, but a nono forbids both. The protocol is unsafe: it lets both happen at once.',
    undefined,
    7,
    [1, 2],
  ],
  [
    snippet('A', 'P: A(ID, B); Q: B(ID, A)'),
    ['A', 'B'],
    'P performed A, but it waits for B. That cannot come first.',
    'P',
    100,
    [1],
  ],
  [
    LINES,
    ['Open', 'Add K=a', 'Pack K=b'],
    'Q performed Pack for K "b", but it waits for y, which only P can bind in Add, and no log has that.',
    'Q',
    102,
    [3],
  ],
  [
    LINES,
    ['Open x:1', 'Add K=a x:1', 'Add K=b x:2'],
    'x has two values: "1" in Open, and "2" in Add for K "b".',
    'P',
    8,
    [1, 3],
  ],
  [
    BIDS,
    ['Call', 'Bid K=a x:1', 'Bid K=b x:2', 'Award x:3'],
    'x has two values: "1" in Bid for K "a", and "3" in Award.',
    'P',
    8,
    [2, 4],
  ],
])(
  'a violation is told with its role, its rule and its lines: %#',
  (text, events, reason, role, protocolLine, lines) => {
    const logLines = lines.map((line) => ({ log: 'log', line }));
    expect(verdictOn(text, events)).toEqual({
      keys: { ID: 'e' },
      status: 'violated',
      reason,
      role,
      protocolLine,
      logLines,
    });
  },
);

test('each binding has its own values, and an outer action may take that of any binding', () => {
  expect(verdictOn(LINES, ['Open', 'Add K=a y:1', 'Add K=b y:2', 'Pack K=a y:1', 'Pack K=b y:2']).status).toBe(
    'complete',
  );
  expect(verdictOn(BIDS, ['Call', 'Bid K=a x:1', 'Bid K=b x:2', 'Award x:2']).status).toBe('complete');
});

test('an open enactment says who can act next, or that nobody has to', () => {
  expect(verdictOn(LINES, ['Open', 'Add K=a', 'Add K=b', 'Pack K=a'])).toMatchObject({
    reason: '"Pack" is not met. Q can perform Pack for K "b".',
    next: [
      { role: 'P', action: 'Add', keys: {}, starts: 'K' },
      { role: 'Q', action: 'Pack', keys: { K: 'b' } },
    ],
  });
  expect(verdictOn(snippet('B', 'P: A(ID); Q: B(ID, A); nogo A -/> B'), ['A']).reason).toBe(
    '"B" is not met. Nobody has to act, so it is stuck.',
  );
});

describe('a role with no log', () => {
  const marks = (keys) =>
    snippet(
      'End',
      `P: Open(ID); Q: A(ID, K key, Open); Q: B(ID, K, Open); Q: C(ID, K, Open); ${keys}P: End(ID, A, B, C); nono A B C`,
    );

  test('may have used as many bindings as it takes', () => {
    expect(verdictOn(marks(''), ['Open', 'End'], { silent: ['Q'] }).status).toBe('complete');
    expect(verdictOn(marks(''), ['Open', 'End']).status).toBe('violated');
  });

  test('leaves it undecided where keys do not nest and the bindings that were tried do not explain it', () => {
    const crossed = marks('Q: D(ID, L key); Q: E(ID, K, L); ');
    expect(verdictOn(crossed, ['Open', 'End'], { silent: ['Q'] }).status).toBe('undecided');
    expect(verdictOn(crossed, ['Open', 'End'], { silent: ['Q'], limits: { bindings: 3 } }).status).toBe('complete');
  });

  test('may have bound an attribute that a logged action repeats', () => {
    const text = snippet('x', 'Q: A(ID, x); P: B(ID, x); sayso Q: x');
    expect(verdictOn(text, ['B'], { silent: ['Q'] }).status).toBe('complete');
  });

  test('cannot have broken its own nono', () => {
    const text = snippet('C', 'Q: A(ID); Q: B(ID); P: C(ID, A); P: D(ID, B); nono A B');
    expect(verdictOn(text, ['C', 'D'], { silent: ['Q'] }).reason).toBe(
      'P performed D, but nothing that Q may have done unseen allows that beside the other actions.',
    );
  });
});

test('a limit leaves an enactment undecided', () => {
  expect(verdictOn(LINES, ['Open', 'Add K=a'], { limits: { megabytes: 0.001 } })).toMatchObject({
    status: 'undecided',
    reason: 'It could not be decided: the memory limit was reached.',
  });
});

test('the one unpacked line among a thousand is found', () => {
  const events = Array.from({ length: 1000 }, (_, line) => [`Add K=${line}`, `Pack K=${line}`]).flat();
  expect(verdictOn(LINES, ['Open', ...events.filter((event) => event !== 'Pack K=617')]).reason).toBe(
    '"Pack" is not met. Q can perform Pack for K "617".',
  );
});

test('a complete enactment says who still owes an action, and nobody owes an optional one', () => {
  const text = `${snippet('B', 'P: A(ID) C(ID, B); Q: B(ID, A) D(ID, C)')}#@ optional C`;
  expect(verdictOn(text, ['A', 'B'])).toEqual({
    keys: { ID: 'e' },
    status: 'complete',
    reason: 'All of "what" is met.',
  });
  expect(verdictOn(text, ['A', 'B', 'C'])).toMatchObject({
    reason: 'All of "what" is met. Q still owes D.',
    owed: [{ role: 'Q', action: 'D' }],
  });
});
