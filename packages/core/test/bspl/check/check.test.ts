// The check of compiled BSPL, tested as a checker: on right and on damaged BSPL, against the unreduced network.
// The check has one method for all sizes, so small protocols exercise all of it.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../../../test/support/texts';
import { checkBspl } from '../../../src/bspl/check/check';
import { findWidening } from '../../../src/bspl/check/widening';
import { compile } from '../../../src/bspl/compile';
import { keyStructureOf } from '../../../src/semantics/keys';
import { verify } from '../../../src/verify/verify';
import { DEEP_KEYS, allRuns, runs, SIBLING_KEYS, soundProtocols } from '../../support/arbitrary';
import { readBspl } from '../../support/bspl-reader';
import { damages, sharingMarkers, translated } from '../../support/damage';
import { PlainNetwork } from '../../support/network';

const isCoveredBy = (outcome, { performed, omitted }) =>
  performed.every((name) => outcome.includes(name)) && !omitted.some((name) => outcome.includes(name));

test.each([
  ['one key', { maxActions: 5, secondKey: 0, conflicts: 2 }, 1, 250],
  ['two nested keys', { maxActions: 4, secondKey: 1 }, 2, 80],
  ['three nested keys', { maxActions: 4, secondKey: 1, keySets: DEEP_KEYS }, 2, 80],
  ['sibling keys', { maxActions: 3, secondKey: 1, keySets: SIBLING_KEYS }, 2, 50],
])(
  'with %s, the check finds a fault exactly where there is one, and its traces replay',
  (_, shape, bindings, count) => {
    const seen = { right: 0, faulty: 0 };
    const schemes = fc.record({ choice: fc.nat(3), latched: fc.boolean(), asAdapter: fc.boolean() });
    fc.assert(
      fc.property(soundProtocols(shape), schemes, damages(), (protocol, { choice, latched, asAdapter }, damage) => {
        const bspl = damage(translated(protocol, choice, latched));
        const network = PlainNetwork.of(protocol, bspl, bindings, asAdapter);
        fc.pre(network !== undefined);
        const plain = network.explore(600);
        const check = checkBspl(protocol, bspl, { maxNodes: Infinity, bindings, asAdapter });
        expect(check.isDecided).toBe(true);
        for (const { kind, trace } of check.faults) {
          if (kind !== 'lost') expect(network.replay(trace, keyStructureOf(protocol).varying)).toContain(kind);
          else if (plain.isExhaustive) expect(plain.faults).toContain(kind);
        }
        if (check.faults.length === 0) expect([...plain.faults]).toEqual([]);
        if (check.sendable) expect([...plain.sent].filter((schema) => !check.sendable.has(schema))).toEqual([]);
        if (!plain.isExhaustive) return;
        seen[check.faults.length === 0 ? 'right' : 'faulty']++;
        if (check.sendable) expect(check.sendable).toEqual(plain.sent);
        if (bindings > 1 || check.faults.length > 0) return;
        const { lost, count: lostCount, isComplete } = check.outcomes;
        expect([lostCount, isComplete]).toEqual([plain.unreached.length, true]);
        for (const outcome of plain.unreached) expect(lost.some((named) => isCoveredBy(outcome, named))).toBe(true);
      }),
      allRuns(count),
    );
    expect(Math.min(seen.right, seen.faulty)).toBeGreaterThan(4);
  },
);

test('where it compares too few outcomes it says so, and still names only lost ones', () => {
  let cutShort = 0;
  fc.assert(
    fc.property(soundProtocols({ maxActions: 6, secondKey: 0, conflicts: 2 }), fc.nat(3), (protocol, choice) => {
      const bspl = translated(protocol, choice);
      const [all, few] = [Infinity, 1].map((maxOutcomes) => checkBspl(protocol, bspl, { maxNodes: 1e6, maxOutcomes }));
      fc.pre(all.faults.length === 0);
      expect(all.outcomes.lost).toEqual(expect.arrayContaining(few.outcomes.lost.slice(0, 1)));
      if (few.outcomes.isComplete) expect(few.outcomes).toEqual(all.outcomes);
      else cutShort++;
    }),
    runs(150),
  );
  expect(cutShort).toBeGreaterThan(3);
});

test('a check that runs out of work claims nothing', () => {
  const protocol = protocolOf(snippet('B', 'P: A(ID); Q: B(ID, A)'));
  const check = checkBspl(protocol, translated(protocol), { maxNodes: 0.5 });
  expect(check).toMatchObject({ isDecided: false, faults: [], outcomes: { isComplete: false } });
  expect(check.sendable).toBeUndefined();
});

describe('translations that look right and are not', () => {
  const faultsOf = (protocol, bspl, bindings) => checkBspl(protocol, bspl, { maxNodes: 1e6, bindings }).faults;
  const compiledBspl = (protocol) => {
    const { text, schemas } = compile(protocol, verify(protocol));
    return { ...readBspl(text), schemas };
  };

  test.each([
    [
      'a message',
      'Q: Paint(ID, Room, Wall) Quote(ID, Wall) Seal(ID, Room, Plan, Wall); nono Seal Skip; nono Wall Skip',
    ],
    ['a latch', 'Q: Paint(ID, Room, Plan, Wall) Quit(ID, Open); nono Paint Quit'],
  ])('%s with fewer keys must not share the marker of a message with more', (_, rest) => {
    const rooms = 'P: Open(ID) Plan(ID, Room key, Open) Wall(ID, Room, Side key, Plan) Skip(ID, Room, Plan)';
    const protocol = protocolOf(snippet('Open', `${rooms}; ${rest}`));
    const right = compiledBspl(protocol);
    const shared = { ...right, schemas: sharingMarkers(right) };
    expect(faultsOf(protocol, right, 2)).toEqual([]);
    expect(faultsOf(protocol, shared, 2)).not.toEqual([]);
    expect(findWidening(protocol, right, new Map())).toBeUndefined();
    expect(findWidening(protocol, shared, new Map())).toMatchObject({ parameter: 'Wall-seen-by-Q', key: 'Room' });
  });

  test.each([0, 12, 40])('a value that a later message passes on does not enable an earlier one (%i more)', (count) => {
    const steps = Array.from({ length: count }, (_, i) => `S${i + 1}(ID, S${i})`).join(' ');
    const body = `Q: Ask(ID) Name(ID, Ask, fee) Agree(ID, Set); P: Set(ID, Ask, fee) S0(ID, Agree, fee) ${steps}`;
    const protocol = protocolOf(snippet('Agree', `${body}; sayso P > Q: fee; nogo Set -/> Name`));
    const direct = translated(protocol);
    // Name could use the fee of S0 only by overhearing it without Set, which blocks Name. S0 comes too late for that.
    expect(faultsOf(protocol, direct, 1)).not.toEqual([]);
    expect(compile(protocol, verify(protocol))).toMatchObject({
      assurance: 'checked',
      handshakes: [{ actions: ['Name'] }],
    });
  });

  test('an attribute that is handed on and never bound makes the BSPL end too early', () => {
    const body =
      'P: A(ID) Set(ID, A, x) Late(ID, Set, x); Q: Skip(ID, A) Take(ID, A, x); sayso P > Q: x; nono Skip Take';
    const protocol = protocolOf(snippet('A', body));
    expect(faultsOf(protocol, translated(protocol), 1)).toMatchObject([{ kind: 'ends-early', action: 'Late' }]);
    expect(faultsOf(protocol, compiledBspl(protocol), 1)).toEqual([]);
  });
});
