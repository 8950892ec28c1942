// The number of bindings that decides the check of the BSPL, held against checks with more.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layered } from '../../../../../test/support/families';
import { protocolOf, snippet } from '../../../../../test/support/texts';
import { checkBspl } from '../../../src/bspl/check/check';
import { cutoffOf } from '../../../src/bspl/check/cutoff';
import { compile } from '../../../src/bspl/compile';
import { keyStructureOf } from '../../../src/semantics/keys';
import { verify } from '../../../src/verify/verify';
import { DEEP_KEYS, runs, SIBLING_KEYS, soundProtocols } from '../../support/arbitrary';
import { damages, translated } from '../../support/damage';

const compiled = (text, options = {}) => compile(protocolOf(text), verify(protocolOf(text)), options);

/** Win races Stop, but only once there is a vote of each colour. Each vote has one colour, and many notes. */
function panel(colours: number): string {
  const names = Array.from({ length: colours }, (_, index) => `C${index}`);
  const notes = [1, 2, 3, 4, 5, 6].map((index) => `N${index}`);
  const votes = names.map((name) => `${name}(ID, K key, Open)`);
  const chain = notes.map((note, index) => `${note}(ID, K, L key, ${notes[index - 1] ?? 'C0'})`);
  const body = `P: Open(ID) Stop(ID, Open) Drop(ID, Stop) File(ID, ${notes}); Q: ${[...votes, ...chain].join(' ')} Win(ID, ${names})`;
  return snippet('Win or Drop', `${body}; nono ${names.join(' ')}; Win Drop; nogo Stop -/> Win`);
}

test.each([3, 4, 5])('a race that takes %i bindings gets its handshake', (colours) => {
  expect(compiled(panel(colours))).toMatchObject({
    assurance: 'checked',
    reason: expect.stringContaining('with any number of bindings of K and L'),
    handshakes: [{ actions: ['Win'], story: expect.stringContaining('Win while Stop is in flight') }],
  });
});

test('a race that takes five bindings inside the winner of a "one" gets its handshake', () => {
  const names = ['C0', 'C1', 'C2', 'C3', 'C4'];
  const votes = names.map((name) => `${name}(ID, K, L key, Pick)`).join(' ');
  const body = `P: Open(ID) Stop(ID, Open) Drop(ID, Stop); Q: Pick(ID, one K key, Open) ${votes} Win(ID, ${names})`;
  const text = snippet('Win or Drop', `${body}; nono ${names.join(' ')}; Win Drop; nogo Stop -/> Win`);
  expect(compiled(text)).toMatchObject({ handshakes: [{ actions: ['Win'] }] });
});

test('however early the work runs out, a check with too few bindings decides nothing', () => {
  const assurances = new Set();
  for (let maxNodes = 10; maxNodes < 20_000; maxNodes *= 2) {
    const { assurance, handshakes } = compiled(panel(3), { maxNodes });
    expect(handshakes).toMatchObject([{ actions: ['Win'] }]);
    assurances.add(assurance);
  }
  expect([...assurances]).toEqual(['by-construction', 'checked']);
});

test.each([
  ['keys that do not nest', 'P: A(ID, K key) B(ID, L key); Q: C(ID, K, L, A, B)'],
  ['a cycle of nogos across keys', 'P: A(ID) B(ID, K key, A); Q: C(ID, A); nogo B -/> C, C -/> B'],
])('with %s, the header states its bound', (_, body) => {
  const { text } = compiled(snippet('A', body));
  expect(text).toMatch(/Checked up to a bound: .* with up to \d bindings/);
  expect(text).not.toMatch(/fully|any number/i);
});

test('thirty actions with three keys are fully checked', () => {
  for (const seed of [3, 5, 8]) expect(compiled(layered(30, seed)).assurance).toBe('checked');
});

test.each([
  ['two nested keys', { maxActions: 5, secondKey: 1, conflicts: 2 }, 120],
  ['three nested keys', { maxActions: 5, secondKey: 1, keySets: DEEP_KEYS }, 50],
  ['sibling keys', { maxActions: 5, secondKey: 1, keySets: SIBLING_KEYS }, 50],
])('with %s, further bindings find no fault that the cutoff misses', (_, shape, count) => {
  const sources = soundProtocols(shape).filter((protocol) => {
    const { nests, varying } = keyStructureOf(protocol);
    return nests && varying.length > 0;
  });
  fc.assert(
    fc.property(sources, fc.nat(3), fc.boolean(), damages(), (protocol, choice, asAdapter, damage) => {
      const bspl = damage(translated(protocol, choice));
      const { bindings, decidesAll } = cutoffOf(protocol, bspl, { asAdapter });
      fc.pre(decidesAll);
      const more = Object.fromEntries(Object.entries(bindings).map(([key, own]) => [key, own + 2]));
      const checks = [bindings, more].map((own) =>
        checkBspl(protocol, bspl, { maxNodes: 10_000, bindings: own, asAdapter }),
      );
      fc.pre(checks.every(({ isDecided }) => isDecided));
      expect(checks[1].faults.length > 0).toBe(checks[0].faults.length > 0);
    }),
    runs(count),
  );
});
