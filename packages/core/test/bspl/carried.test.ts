// What is required of the source, held against every order of events in its BSPL.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { DEFAULT_LIMITS } from '../../src/budget';
import { runStages, stopNextStage } from '../../src/pipeline';
import { verify } from '../../src/verify/verify';
import { runs, soundProtocols } from '../support/arbitrary';
import { readBspl } from '../support/bspl-reader';
import { Exhaustive } from '../support/exhaustive';
import { PlainNetwork } from '../support/network';
import {
  attributesOf,
  numbered,
  shows,
  withOneOwner,
  withRandomRequirements,
  withRandomVisibility,
} from '../support/requirements';

const limits = { ...DEFAULT_LIMITS, seconds: 100 };
const resultsOf = (protocol, options = {}) => runStages({ protocol, limits, wantsBspl: true, ...options });
const compiled = (text, options = {}) => resultsOf(protocolOf(text), options).compilation;

/** Each of the simplest claims about an attribute, which are the ones that a delegation breaks. */
const simpleClaims = (protocol) =>
  attributesOf(protocol).flatMap((expression) => [
    { kind: 'always', expression },
    ...protocol.actions.map(({ name }) => ({ kind: 'only-after', action: name, expression })),
  ]);

test.each([
  ['one key', { maxActions: 5, secondKey: 0 }, 1, false, 100],
  ['two keys', { maxActions: 4, secondKey: 1 }, 2, false, 30],
  ['secrets', { maxActions: 4, secondKey: 0 }, 1, true, 80],
  ['secrets and two keys', { maxActions: 3, secondKey: 1 }, 2, true, 20],
])(
  'with %s, the BSPL keeps each requirement, and says which possible it loses',
  (_, shape, bindings, hasSecrets, count) => {
    const sources = soundProtocols(shape)
      .map((protocol) => (hasSecrets ? withOneOwner(protocol) : protocol))
      .filter((protocol) => attributesOf(protocol).length > 0)
      .chain((protocol) => fc.tuple(withRandomRequirements(protocol), withRandomVisibility(protocol)))
      .map(([one, other]) =>
        numbered(one, [...one.requirements, ...simpleClaims(one), ...(hasSecrets ? other.requirements : [])]),
      );
    fc.assert(
      fc.property(sources, fc.constantFrom(undefined, 0), (protocol, maxNodes) => {
        const { verification, compilation } = resultsOf(protocol, { maxNodes });
        const { text, assurance, flaw } = compilation;
        fc.pre(text !== undefined && flaw === undefined);
        expect(assurance, text).not.toBe('not-guaranteed');
        const network = PlainNetwork.of(protocol, readBspl(text), bindings)?.explore(500);
        fc.pre(network !== undefined);
        expect([...network.faults], text).toEqual([]);
        const plain = new Exhaustive(protocol, bindings);
        for (const [index, { verdict, lostInBspl }] of verification.requirements.entries()) {
          const requirement = protocol.requirements[index];
          if (verdict !== 'holds' || 'role' in requirement) continue;
          const isShown = network.states.some((state) => shows(plain, state.performed, requirement, state));
          const context = `${JSON.stringify(requirement)}\n${text}`;
          if (requirement.kind !== 'possible' || lostInBspl?.includes('cannot')) expect(isShown, context).toBe(false);
          else if (!lostInBspl && network.isExhaustive && bindings === 1) expect(isShown, context).toBe(true);
        }
      }),
      runs(count),
    );
  },
);

const DELEGATING = snippet('C', 'P: A(ID, x); Q: B(ID, x) C(ID, A); sayso P > Q: x; nogo C -/> B');

test.each(['always x', 'never C and not x', 'C only after x'])('a handshake keeps "%s" from a delegation', (line) => {
  expect(compiled(`${DELEGATING}#@ ${line}`)).toMatchObject({
    assurance: 'checked',
    handshakes: [{ story: expect.stringContaining(`the requirement "${line}" could be broken`) }],
  });
  expect(compiled(`${DELEGATING}#@ ${line}`, { direct: true }).assurance).toBe('not-guaranteed');
});

test('a requirement that the BSPL keeps anyway leaves it as it is', () => {
  expect(compiled(`${DELEGATING}#@ always x or C\n#@ C only after A\n#@ possible B`).text).toBe(
    compiled(DELEGATING).text,
  );
});

test.each(['', 'K key, '])('an action waits for the news that a secret is bound (%s)', (key) => {
  const body = `P: A(ID, ${key}x, y); Q: B(ID, ${key}A, x); R: C(ID, ${key}A, y) D(ID, C); sayso P: x, y`;
  const secrets = `${snippet('D', body)}#@ Q never sees y\n#@ R never sees x\n`;
  const { text, assurance, requirements } = compiled(`${secrets}#@ C only after x`);
  expect([assurance, ...requirements.map(({ verdict }) => verdict)]).toEqual(['checked', 'holds', 'holds']);
  expect(text).toMatch(/: C\[.*in x-known/);
  expect(compiled(secrets).text).not.toContain('x-known');
});

test('a possible that takes two bindings is kept by a handshake', () => {
  const body = 'P: A(ID, K key, x); Q: B(ID, A) C(ID, K, B, x); sayso P > Q: x; nogo C -/> A';
  expect(compiled(snippet('B', body)).handshakes).toEqual([]);
  expect(compiled(`${snippet('B', body)}#@ possible C and not A`)).toMatchObject({
    handshakes: [{ story: 'Without a handshake, no enactment could meet "possible C and not A".' }],
    requirements: [],
  });
});

test('where a limit leaves such a requirement undecided, there is no BSPL', () => {
  const job = { protocol: protocolOf(`${DELEGATING}#@ always x`), limits, wantsBspl: true };
  const stopped = stopNextStage(job, { verification: verify(job.protocol) }, 'time');
  expect(runStages(job, stopped).compilation).toMatchObject({ stoppedBy: 'time' });
});
