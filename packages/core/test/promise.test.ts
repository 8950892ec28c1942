import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkBspl } from '../src/bspl/check';
import { compile } from '../src/bspl/compile';
import { varyingKeys } from '../src/protocol';
import { isSafeAndLive } from '../src/verify/verification';
import { verify } from '../src/verify/verify';
import { protocols, runs } from './support/arbitrary';
import { readBspl } from './support/bspl-reader';
import { enactAll } from './support/network';

const sound = (shape) => protocols(shape).filter((protocol) => isSafeAndLive(verify(protocol)));
const compiled = (protocol, options = {}) => compile(protocol, verify(protocol), options);

test('the printed BSPL of a safe and live protocol keeps the promise, and has no message to spare', () => {
  let coordinated = 0;
  fc.assert(
    fc.property(fc.oneof(sound({ maxActions: 6 }), sound({ maxActions: 7, conflicts: 2 })), (protocol) => {
      const { text, assurance, handshakes } = compiled(protocol);
      const bspl = readBspl(text);
      const { fault, finished, sent } = checkBspl(protocol, bspl, { maxWork: 1e7 });
      expect({ fault, text }).toEqual({ fault: undefined, text });
      expect(assurance).not.toBe('not-guaranteed');
      if (finished && assurance === 'checked' && varyingKeys(protocol).length === 0)
        expect(sent.size).toBe(bspl.schemas.length);
      coordinated += Number(handshakes.length > 0);
    }),
    runs(400),
  );
  expect(coordinated).toBeGreaterThan(10);
});

test('what is called right by construction passes the check that was skipped', () => {
  fc.assert(
    fc.property(fc.oneof(sound({ maxActions: 6 }), sound({ secondKey: 1 })), (protocol) => {
      const { text, assurance } = compiled(protocol, { maxWork: 0 });
      expect(assurance).toBe('by-construction');
      expect({ fault: checkBspl(protocol, readBspl(text), { maxWork: 1e7 }).fault, text }).toEqual({
        fault: undefined,
        text,
      });
    }),
    runs(300),
  );
});

test('the reduced check agrees with every order of sends and receptions, on right and on damaged BSPL', () => {
  const seen = { true: 0, false: 0 };
  fc.assert(
    fc.property(sound({ maxActions: 5 }), fc.boolean(), fc.nat(), fc.nat(3), (protocol, direct, pick, damage) => {
      const bspl = readBspl(compiled(protocol, { direct }).text);
      const victim = bspl.schemas[pick % bspl.schemas.length];
      if (damage === 1) bspl.schemas = bspl.schemas.filter((schema) => schema !== victim);
      if (damage === 2) victim.parameters = victim.parameters.filter(({ adornment }) => adornment !== 'nil');
      const plain = enactAll(protocol, bspl, 1500);
      if (!plain) return;
      const { fault, sent } = checkBspl(protocol, bspl, { maxWork: Infinity });
      expect(!fault).toBe(plain.right);
      expect(sent).toEqual(plain.sent);
      seen[plain.right]++;
    }),
    runs(300),
  );
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(30);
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
