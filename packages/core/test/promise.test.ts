import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkBspl } from '../src/bspl/check/check';
import { compile } from '../src/bspl/compile';
import { Plan } from '../src/bspl/plan';
import { translate } from '../src/bspl/translation';
import { varyingKeys } from '../src/protocol';
import { Budget, DEFAULT_LIMITS } from '../src/search/budget';
import { isSafeAndLive } from '../src/verify/verification';
import { verify } from '../src/verify/verify';
import { protocols, runs } from './support/arbitrary';
import { readBspl } from './support/bspl-reader';
import { enactAll } from './support/network';

const sound = (shape) => protocols(shape).filter((protocol) => isSafeAndLive(verify(protocol)));
const compiled = (protocol, options = {}) => compile(protocol, verify(protocol), options);

const hasOneKey = (protocol) => varyingKeys(protocol).length === 0;

test.each([
  ['one key', { maxActions: 5, secondKey: 0, conflicts: 2 }, 1],
  ['two bindings of a second key', { maxActions: 4, secondKey: 1 }, 2],
])('with %s, the printed BSPL keeps all five points of the promise in every order of events', (_, shape, bindings) => {
  let compared = 0;
  fc.assert(
    fc.property(sound(shape), (protocol) => {
      const { text, assurance, lostOutcomes, flaw } = compiled(protocol);
      fc.pre(!flaw?.includes('nothing in the source says which'));
      expect({ assurance, text }).toEqual({ assurance: 'checked', text });
      const bspl = readBspl(text);
      const plain = enactAll(protocol, bspl, 800, bindings);
      if (!plain) return;
      expect({ ...plain, text }).toMatchObject({ right: true, allInformed: true, text });
      if (hasOneKey(protocol))
        expect([plain.sent.size, plain.lostOutcomes]).toEqual([bspl.schemas.length, lostOutcomes.length]);
      compared++;
    }),
    runs(200),
  );
  expect(compared).toBeGreaterThan(60);
});

test('larger protocols are fully checked, and some need a handshake', () => {
  let coordinated = 0;
  fc.assert(
    fc.property(sound({ maxActions: 7, secondKey: 0, conflicts: 2 }), (protocol) => {
      const { text, assurance, handshakes } = compiled(protocol);
      expect({ assurance, text }).toEqual({ assurance: 'checked', text });
      coordinated += Number(handshakes.length > 0);
    }),
    runs(300),
  );
  expect(coordinated).toBeGreaterThan(10);
});

test('what is called right by construction passes the check that was skipped', () => {
  fc.assert(
    fc.property(fc.oneof(sound({ maxActions: 6 }), sound({ secondKey: 1, maxActions: 4 })), (protocol) => {
      const { text, assurance, flaw } = compiled(protocol, { maxWork: 0 });
      fc.pre(flaw === undefined);
      expect(assurance).toBe('by-construction');
      const { faults } = checkBspl(protocol, readBspl(text), { maxWork: 1e6, bindings: 2, strategy: 'whole' });
      expect({ faults, text }).toEqual({ faults: [], text });
    }),
    runs(300),
  );
});

test.each([1, 2])(
  'the reduced check agrees with every order of events, on right and on damaged BSPL (%i bindings)',
  (bindings) => {
    const seen = { true: 0, false: 0 };
    const shape = bindings === 1 ? { maxActions: 5 } : { maxActions: 3, secondKey: 1 };
    fc.assert(
      fc.property(sound(shape), fc.boolean(), fc.nat(), fc.nat(3), (protocol, direct, pick, damage) => {
        const bspl = readBspl(compiled(protocol, { direct }).text);
        const victim = bspl.schemas[pick % bspl.schemas.length];
        if (damage === 1) bspl.schemas = bspl.schemas.filter((schema) => schema !== victim);
        if (damage === 2) victim.parameters = victim.parameters.filter(({ adornment }) => adornment !== 'nil');
        const plain = enactAll(protocol, bspl, 800, bindings);
        if (!plain) return;
        const { faults, sent } = checkBspl(protocol, bspl, { maxWork: Infinity, bindings, strategy: 'whole' });
        expect(faults.length === 0).toBe(plain.right);
        expect(sent).toEqual(plain.sent);
        seen[plain.right]++;
      }),
      runs(250),
    );
    expect(Math.min(seen.true, seen.false)).toBeGreaterThan(10);
  },
);

test('the check in layers finds each fault that the check of the whole finds, and seldom differs in anything', () => {
  const tally = { faulty: 0, needless: 0, lost: 0, unnamed: 0 };
  fc.assert(
    fc.property(sound({ maxActions: 7, conflicts: 2 }), fc.nat(), (protocol, pick) => {
      fc.pre(compiled(protocol, { maxWork: 0 }).flaw === undefined);
      const dead = new Set(verify(protocol).deadActions.map(({ action }) => action));
      const plan = new Plan(protocol, dead, new Budget({ ...DEFAULT_LIMITS, seconds: Infinity }));
      const coordinated = plan.groups.filter((_, index) => (pick + index) % 3 === 0);
      const { bspl } = translate(plan, { coordinated }, { maxWork: 0 });
      const [whole, layers] = ['whole', 'layers'].map((strategy) =>
        checkBspl(protocol, bspl, { maxWork: 1e6, bindings: hasOneKey(protocol) ? 1 : 2, strategy }),
      );
      fc.pre(whole.finished && layers.finished);
      if (whole.faults.length > 0) expect(layers.faults).not.toEqual([]);
      else if (layers.faults.length > 0) tally.needless++;
      else if (hasOneKey(protocol)) {
        const pruned = { ...bspl, schemas: bspl.schemas.filter((schema) => layers.sent.has(schema)) };
        expect(checkBspl(protocol, pruned, { maxWork: 1e6, strategy: 'whole' }).faults).toEqual([]);
        if (whole.lostOutcomes.length === 0) expect(layers.lostOutcomes).toEqual([]);
        else tally[layers.lostOutcomes.length > 0 ? 'lost' : 'unnamed']++;
      }
      tally.faulty += whole.faults.length;
    }),
    runs(600),
  );
  expect(tally.faulty).toBeGreaterThan(20);
  expect(tally.unnamed).toBeLessThan(tally.lost / 5);
  expect(tally.needless).toBeLessThan(tally.faulty / 10);
});

test('any source with an action that can happen gives BSPL that loads, and the same each time', () => {
  fc.assert(
    fc.property(protocols({ maxActions: 6 }), fc.boolean(), (protocol, direct) => {
      const [result, verification] = [compiled(protocol, { direct }), verify(protocol)];
      expect(compiled(protocol, { direct })).toEqual(result);
      if (verification.deadActions.length === protocol.actions.length)
        return void expect(result.problem).toMatch(/No action of this protocol can ever happen/);
      expect(result.problem).toBeUndefined();
      expect(readBspl(result.text).roles).toEqual(protocol.roles);
      if (!isSafeAndLive(verification)) expect(result.text).toMatch(/^\/\/ WARNING: not guaranteed: the source is/m);
    }),
    runs(300),
  );
});
