// Requirements against the exhaustive tableau, and `sees` and `never sees` against the plain network.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { compile } from '../../src/bspl/compile';
import { DEFAULT_LIMITS } from '../../src/budget';
import { applyChange } from '../../src/repair/change';
import { searchRepairs } from '../../src/repair/repair';
import { checkRequirements } from '../../src/verify/requirements';
import { withRequirements } from '../../src/verify/verification';
import { verify } from '../../src/verify/verify';
import { CROSSED_KEYS, DEEP_KEYS, protocols, runs, SIBLING_KEYS, soundProtocols } from '../support/arbitrary';
import { readBspl } from '../support/bspl-reader';
import { Exhaustive } from '../support/exhaustive';
import { gatherings } from '../support/gatherings';
import { PlainNetwork } from '../support/network';
import {
  attributesOf,
  shows,
  withOneOwner,
  withRandomRequirements,
  withRandomVisibility,
} from '../support/requirements';

const check = (protocol, options = {}) => checkRequirements(protocol, verify(protocol), options);

test.each([
  ['one key', { secondKey: 0 }, 1, 250],
  ['two nested keys', { secondKey: 1, maxActions: 4 }, 3, 80],
  ['three nested keys', { secondKey: 1, maxActions: 4, keySets: DEEP_KEYS }, 2, 60],
  ['sibling keys', { secondKey: 1, maxActions: 4, keySets: SIBLING_KEYS }, 2, 60],
  ['keys that do not nest', { secondKey: 1, maxActions: 4, keySets: CROSSED_KEYS }, 2, 40],
  ['"each" and "one"', undefined, 3, 40],
])('with %s, each verdict is exact and each enactment shows it', (_, shape, bindings, count) => {
  const strategies = fc.constantFrom('both', 'tableau', 'solver');
  fc.assert(
    fc.property(
      (shape ? protocols(shape) : gatherings()).chain(withRandomRequirements),
      strategies,
      (protocol, strategy) => {
        const plain = new Exhaustive(protocol, bindings);
        const states = plain.states({ most: 700 });
        fc.pre(states !== undefined);
        for (const [index, { verdict, enactment }] of check(protocol, { strategy }).entries()) {
          const requirement = protocol.requirements[index];
          expect(verdict).toBe(!!enactment === (requirement.kind === 'possible') ? 'holds' : 'violated');
          if (!enactment) {
            expect(states.some((state) => shows(plain, state, requirement))).toBe(false);
            continue;
          }
          const used = Math.max(bindings, ...enactment.steps.flat().flatMap(({ keys = {} }) => Object.values(keys)));
          const player = new Exhaustive(protocol, used);
          expect(shows(player, player.replay(enactment.steps), requirement)).toBe(true);
          if (requirement.kind === 'only-after' && !requirement.eachKey)
            expect(enactment.steps.at(-1)).toMatchObject([{ action: requirement.action }]);
        }
      },
    ),
    runs(count),
  );
});

test('an attribute that is bound under several keys can need a further binding', () => {
  const body = 'P: A(ID) B(ID, K key, A, x) C(ID, K, A, y) D(ID, Z, x, y) Z(ID, Z); sayso P: x, y; nono B C';
  const [result] = check(protocolOf(`${snippet('A', body)}#@ never x and y`));
  expect(result).toMatchObject({ verdict: 'violated', bindings: 'any' });
});

test('a counterexample names its binding, and says why the missing action cannot happen', () => {
  const body = 'P: Open(ID) Add(ID, K key, Open); Q: Pack(ID, K, Add) Drop(ID, K, Add) Sum(ID, Pack); nono Pack Drop';
  const [{ explanation }] = check(protocolOf(`${snippet('Open', body)}#@ always Pack or not Sum`));
  expect(explanation).toMatch(
    /^An enactment can end with Sum and without Pack for K \d: .* is blocked by Drop for K \d/,
  );
});

test('at a limit a requirement is inconclusive, and never holds', () => {
  const protocol = protocolOf(`${snippet('B', 'P: A(ID) B(ID, A)')}#@ B only after A\n#@ possible B`);
  expect(check(protocol, { seconds: 1e-9 })).toMatchObject(
    Array(2).fill({ verdict: 'inconclusive', stoppedBy: 'time' }),
  );
});

test('each repair meets its requirement, and keeps all that held', () => {
  let repairs = 0;
  fc.assert(
    fc.property(soundProtocols({ maxActions: 5, secondKey: 0 }).chain(withRandomRequirements), (protocol) => {
      const results = check(protocol);
      const violation = results.findLast(({ verdict, enactment }) => verdict === 'violated' && enactment);
      fc.pre(violation !== undefined);
      const verification = withRequirements(verify(protocol), results);
      const { found } = searchRepairs({
        protocol,
        verification,
        violation,
        limits: { ...DEFAULT_LIMITS, seconds: 60 },
      });
      for (const { change } of found.slice(0, 4)) {
        const plain = new Exhaustive(applyChange(protocol, change));
        const holds = (one) => plain.states().some((state) => shows(plain, state, one)) === (one.kind === 'possible');
        const wanted = protocol.requirements.filter(
          (_, index) => results[index].verdict === 'holds' || results[index] === violation,
        );
        expect(wanted.filter((requirement) => !holds(requirement))).toEqual([]);
        repairs++;
      }
    }),
    runs(100),
  );
  expect(repairs).toBeGreaterThan(5);
});

test.each([
  ['one key', { maxActions: 5, secondKey: 0 }, 1, 200],
  ['two keys', { maxActions: 4, secondKey: 1 }, 2, 60],
])('with %s, steered BSPL keeps every promise and each secret that it claims', (_, shape, bindings, count) => {
  const sources = protocols(shape)
    .map(withOneOwner)
    .filter((protocol) => attributesOf(protocol).length > 0);
  const sound = sources.filter((protocol) => compile(protocol, verify(protocol)).assurance === 'checked');
  fc.assert(
    fc.property(sound.chain(withRandomVisibility), (protocol) => {
      const { text, assurance, requirements } = compile(protocol, verify(protocol));
      const bspl = readBspl(text);
      const faults = [...(PlainNetwork.of(protocol, bspl, bindings)?.explore(400).faults ?? [])];
      expect({ assurance, faults, text }).toEqual({ assurance: 'checked', faults: [], text });
      for (const [index, { kind, role, attributes }] of protocol.requirements.entries()) {
        const [name] = attributes;
        const carriers = bspl.schemas.filter(({ parameters }) =>
          parameters.some((one) => one.name === name && one.adornment !== 'nil'),
        );
        const isSeen = carriers.some(({ from, to }) => from === role || to === role);
        const holds = kind === 'sees' ? isSeen || carriers.length === 0 : !isSeen;
        expect({ verdict: requirements[index].verdict, text }).toEqual({ verdict: holds ? 'holds' : 'violated', text });

        const users = protocol.actions.filter((action) => action.attributes.includes(name));
        const [owner, ...otherOwners] = protocol.sayso.find(({ attribute }) => attribute === name).ranking;
        const isNamed = JSON.stringify([protocol.what, protocol.actions.filter((one) => one.role === role)]).includes(
          `"${name}"`,
        );
        const isUsedByThird = users.some(
          (user) => user.role !== owner && carriers.some(({ origin, name: own }) => (origin ?? own) === user.name),
        );
        if (bindings === 1 && !isNamed && otherOwners.length === 0 && isUsedByThird) expect(holds, text).toBe(true);
      }
    }),
    runs(count),
  );
});

test('two secrets for two roles leave one action in messages of their own', () => {
  const body = 'P: A(ID, x, y); Q: B(ID, x); R: C(ID, B, y); Q: D(ID, C or y); sayso P: x, y';
  const protocol = protocolOf(`${snippet('D', body)}#@ Q never sees y\n#@ R never sees x`);
  const { text, assurance, requirements } = compile(protocol, verify(protocol));
  expect([assurance, ...requirements.map(({ verdict }) => verdict)]).toEqual(['checked', 'holds', 'holds']);
  expect(text).toContain('P -> R: A-y[in ID key, in A, out y]');
});

test('a `possible` that only two bindings together meet is impossible "for the same binding"', () => {
  const protocol = protocolOf(snippet('A or B', 'P: A(ID, K key) B(ID, K) C(ID); nono A B; #@ possible A and B'));
  const [{ explanation }] = checkRequirements(protocol, verify(protocol));
  expect(explanation).toBe('No enactment ends with "A and B" for the same binding of K.');
});
