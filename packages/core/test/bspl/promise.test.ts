// What the compiler prints, held to the promises of docs/compilation.md.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXAMPLES, protocolOf } from '../../../../test/support/texts';
import { checkAllLevels } from '../../src/bspl/check/levels';
import { findWidening } from '../../src/bspl/check/widening';
import { compile } from '../../src/bspl/compile';
import { varyingKeys } from '../../src/protocol';
import { isSafeAndLive } from '../../src/verify/verification';
import { verify } from '../../src/verify/verify';
import { allRuns, ballots, DEEP_KEYS, protocols, runs, SIBLING_KEYS, soundProtocols } from '../support/arbitrary';
import { readBspl } from '../support/bspl-reader';
import { Exhaustive } from '../support/exhaustive';
import { soundGatherings } from '../support/gatherings';
import { PlainNetwork } from '../support/network';

const compiled = (protocol, options = {}) => compile(protocol, verify(protocol), options);

test.each([
  ['one key', { maxActions: 5, secondKey: 0, conflicts: 2 }, 1, 150],
  ['two nested keys', { maxActions: 4, secondKey: 1 }, 2, 50],
  ['three nested keys', { maxActions: 4, secondKey: 1, keySets: DEEP_KEYS }, 2, 30],
  ['sibling keys', { maxActions: 4, secondKey: 1, keySets: SIBLING_KEYS }, 2, 30],
])('with %s, the printed BSPL keeps every promise in every order of events', (_, shape, bindings, count) => {
  let exhaustive = 0;
  fc.assert(
    fc.property(soundProtocols(shape), (protocol) => {
      const { text, assurance, lostOutcomes, flaw } = compiled(protocol);
      fc.pre(!flaw?.includes('nothing in the source says which'));
      // With two inner keys, a few are too large to check. They must keep the promises all the same.
      const allowed = varyingKeys(protocol).length > 1 ? ['checked', 'by-construction'] : ['checked'];
      expect(allowed, text).toContain(assurance);
      const bspl = readBspl(text);
      const plain = PlainNetwork.of(protocol, bspl, bindings)?.explore(600);
      fc.pre(plain !== undefined);
      expect({ faults: [...plain.faults], text }).toEqual({ faults: [], text });
      exhaustive += Number(plain.isExhaustive);
      if (!plain.isExhaustive || varyingKeys(protocol).length > 0) return;
      expect(plain.sent.size).toBe(bspl.schemas.length);
      expect(lostOutcomes.length > 0).toBe(plain.unreached.length > 0);
    }),
    allRuns(count),
  );
  expect(exhaustive).toBeGreaterThan(count / 6);
});

test.each([undefined, 0])(
  'with "each" and "one", the BSPL and its rules keep every promise (check: %s nodes)',
  (maxNodes) => {
    fc.assert(
      fc.property(soundGatherings(), (protocol) => {
        const { text, schemas, assurance } = compiled(protocol, { maxNodes });
        expect(assurance, text).toBe(maxNodes === 0 ? 'by-construction' : 'checked');
        const plain = PlainNetwork.of(protocol, { ...readBspl(text), schemas }, 2)?.explore(300);
        fc.pre(plain !== undefined);
        expect({ faults: [...plain.faults], text }).toEqual({ faults: [], text });
      }),
      runs(30),
    );
  },
);

test('without its rules, such BSPL fails the check', () => {
  const withoutRule = (example, rule) => {
    const protocol = protocolOf(EXAMPLES[example]);
    const { text, schemas } = compiled(protocol);
    const bare = schemas.map((schema) => ({ ...schema, [rule]: undefined }));
    return checkAllLevels(protocol, { ...readBspl(text), schemas: bare }, { maxNodes: Infinity }).faults.length;
  };
  expect([withoutRule('two-phase-commit', 'each'), withoutRule('tender', 'one')]).toEqual([1, 1]);
});

test('larger protocols are fully checked, and some need a handshake', () => {
  let coordinated = 0;
  fc.assert(
    fc.property(soundProtocols({ maxActions: 8, secondKey: 0, conflicts: 2 }), (protocol) => {
      const { text, assurance, handshakes } = compiled(protocol);
      expect({ assurance, text }).toEqual({ assurance: 'checked', text });
      coordinated += Number(handshakes.length > 0);
    }),
    allRuns(200),
  );
  expect(coordinated).toBeGreaterThan(10);
});

test('fully coordinated output passes the check that was skipped, with as many bindings as decide it', () => {
  const shapes = [{ maxActions: 6 }, { secondKey: 1, maxActions: 4 }, { secondKey: 1, keySets: DEEP_KEYS }];
  fc.assert(
    fc.property(fc.oneof(ballots(), ...shapes.map(soundProtocols)), (protocol) => {
      const { text, assurance, flaw } = compiled(protocol, { maxNodes: 0 });
      fc.pre(flaw === undefined);
      expect(assurance).toBe('by-construction');
      const { faults, isDecided } = checkAllLevels(protocol, readBspl(text), { maxNodes: Infinity });
      expect({ faults, isDecided, text }).toEqual({ faults: [], isDecided: true, text });
    }),
    runs(150),
  );
});

test.each([undefined, 0])('each action that takes up to three bindings has a message (check: %s nodes)', (maxNodes) => {
  fc.assert(
    fc.property(ballots(), (protocol) => {
      const { schemas, assurance, flaw } = compiled(protocol, { maxNodes });
      fc.pre(flaw === undefined);
      const alive = new Set(new Exhaustive(protocol, 3).states().flatMap((state) => state.map(({ action }) => action)));
      expect(assurance).not.toBe('not-guaranteed');
      expect(schemas.map(({ name }) => name)).toEqual(expect.arrayContaining([...alive].map(({ name }) => name)));
    }),
    runs(30),
  );
});

test('the header names just the roles that can open an enactment in the source and not in the BSPL', () => {
  let named = 0;
  fc.assert(
    fc.property(soundProtocols({ maxActions: 4 }), (protocol) => {
      const { text } = compiled(protocol);
      const firstMessages = readBspl(text).schemas.filter((one) => one.parameters.every((p) => p.adornment !== 'in'));
      const inSource = new Set(new Exhaustive(protocol).feasible([]).map(({ action }) => action.role));
      const lost = [...inSource].filter((role) => firstMessages.every(({ from }) => from !== role));
      const told = /In the source, (.*) can too/.exec(text)?.[1].match(/[PQRS]/g) ?? [];
      expect(told).toEqual(lost);
      named += told.length;
    }),
    allRuns(300),
  );
  expect(named).toBeGreaterThan(0);
});

test('any source with an action that can happen gives BSPL that loads, widens nothing, and is the same each time', () => {
  const shapes = [{ maxActions: 6 }, { secondKey: 1, keySets: DEEP_KEYS, maxActions: 4 }];
  fc.assert(
    fc.property(fc.oneof(...shapes.map(protocols)), fc.boolean(), (protocol, direct) => {
      const [result, verification] = [compiled(protocol, { direct }), verify(protocol)];
      expect(compiled(protocol, { direct })).toEqual(result);
      if (verification.deadActions.length === protocol.actions.length)
        return void expect(result.problem).toMatch(/No action of this protocol can ever happen/);
      expect(result.problem).toBeUndefined();
      const bspl = readBspl(result.text);
      expect(bspl.roles).toEqual(protocol.roles);
      expect(findWidening(protocol, { ...bspl, schemas: result.schemas }, result.generated)).toBeUndefined();
      if (!isSafeAndLive(verification)) expect(result.text).toMatch(/^\/\/ WARNING: not guaranteed: the source is/m);
    }),
    runs(200),
  );
});
