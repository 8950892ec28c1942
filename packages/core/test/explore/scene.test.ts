import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pipeline } from '../../../../test/support/families';
import { EXAMPLES, protocolOf, snippet } from '../../../../test/support/texts';
import { sceneOf } from '../../src/explore/scene';
import { transcript } from '../../src/explore/transcript';
import { forkAt } from '../../src/explore/tree';
import { wholeTree } from '../../src/explore/whole-tree';
import { DEFAULT_LIMITS as limits } from '../../src/budget';
import { verify } from '../../src/verify/verify';
import { protocols, runs } from '../support/arbitrary';
import { Exhaustive } from '../support/exhaustive';

const event = (role, action) => ({ role, action });

function leavesOf(protocol, bindings, path = undefined) {
  return forkAt({ protocol, bindings, path, limits }).branches.flatMap(({ steps, ending, flawBelow }) => {
    const whole = [...(path ?? []), ...steps];
    if (ending) return [{ steps: whole, ending }];
    const below = leavesOf(protocol, bindings, whole);
    // A folded node names a flaw exactly when it holds one.
    expect(flawBelow).toBe(below.find((leaf) => leaf.ending !== 'complete')?.ending);
    return below;
  });
}

test('the tree has every safe ending of the exhaustive tableau, and an unsafe leaf just where there is a breach', () => {
  fc.assert(
    fc.property(protocols({ conflicts: 2, maxActions: 6 }), fc.constantFrom(1, 2), (protocol, bindings) => {
      const plain = new Exhaustive(protocol, bindings);
      // Bindings are interchangeable, and the tree has one of each two states that differ by a swap.
      const spelt = (state, swap) =>
        state
          .map(({ action, at }) => `${action.name}${swap && at.K ? 3 - at.K : at.K}`)
          .sort()
          .join();
      const name = (state) => [spelt(state, false), spelt(state, bindings === 2)].sort()[0];
      const isUnsafe = (state) => plain.brokenPairs(state).length > 0;
      const states = plain.states();
      const leaves = leavesOf(protocol, bindings).map((leaf) => ({ ...leaf, state: plain.replay(leaf.steps) }));
      const safe = leaves.filter(({ ending }) => ending !== 'unsafe');
      expect(new Set(safe.map(({ state }) => name(state)))).toEqual(
        new Set(states.filter((state) => !isUnsafe(state) && plain.isFinished(state)).map(name)),
      );
      expect(safe.length < leaves.length).toBe(states.some(isUnsafe));
      for (const { state, ending } of leaves)
        expect(ending).toBe(isUnsafe(state) ? 'unsafe' : plain.unmet(state).length > 0 ? 'stuck' : 'complete');
      const { complete, unsafe, stuck, exact } = wholeTree({ protocol, bindings, limits, maxNodes: 20_000 }).counts;
      if (exact) expect(complete + unsafe + stuck).toBe(leaves.length);
    }),
    runs(250),
  );
});

test('a large tree unfolds one fork at a time', () => {
  const protocol = protocolOf(pipeline(300));
  const [root] = forkAt({ protocol, bindings: 1, limits }).branches;
  expect(
    forkAt({ protocol, bindings: 1, path: root.steps, limits }).branches.map(({ steps, ending }) => [
      steps.flat().map(({ action }) => action),
      ending,
    ]),
  ).toEqual([
    [['Pass1', 'Make2'], undefined],
    [['Scrap1'], 'complete'],
  ]);
});

test('attempts: the dominated one fails, both fail when each outranks the other, and none once the attribute is bound', () => {
  const protocol = protocolOf(
    snippet('A', 'P: A(ID, x, y) S(ID, x); Q: B(ID, x) C(ID, x, y); sayso; P > Q: x; Q > P: y'),
  );
  const failures = (steps, ...attempted) =>
    sceneOf(protocol, steps, { attempted }).attempts.map(({ failure }) => failure);
  expect(failures([], event('P', 'A'), event('Q', 'B'))).toEqual([
    undefined,
    'is dominated by A: P outranks Q on x, which is still unbound',
  ]);
  expect(failures([], event('P', 'A'), event('Q', 'C'))).toEqual([
    expect.stringContaining('on y'),
    expect.stringContaining('on x'),
  ]);
  expect(failures([[event('P', 'S')]], event('P', 'A'), event('Q', 'B'))).toEqual([undefined, undefined]);
});

test('the attempts that succeed are always a step', () => {
  fc.assert(
    fc.property(protocols({ secondKey: 0, conflicts: 2 }), (protocol) => {
      const step = sceneOf(protocol, [], { attempted: protocol.actions.map(({ role, name }) => event(role, name)) })
        .attempts.filter(({ failure }) => !failure)
        .map((attempt) => attempt.event);
      expect(step.length === 0 ? [] : new Exhaustive(protocol).replay([step])).toHaveLength(step.length);
    }),
    runs(300),
  );
});

test('a scene keeps the steps that are still possible, and says why other actions are not', () => {
  const protocol = protocolOf(snippet('B', 'P: A(ID, x) C(ID); Q: B(ID, x); sayso P: x; nono A C'));
  const scene = sceneOf(protocol, [[event('P', 'A')], [event('P', 'Gone')], [event('Q', 'B')]]);
  expect(scene).toMatchObject({
    steps: [[{ label: 'A', binds: ['ID', 'x'], reuses: [] }]],
    bound: ['ID', 'x'],
    ending: undefined,
    clauses: [{ met: true }, { text: 'B', met: false }],
  });
  expect(scene.options.map(({ label, obstacle }) => [label, obstacle])).toEqual([
    ['B', undefined],
    ['C', 'is blocked by A (nono, line 8)'],
  ]);
  expect(sceneOf(protocol, [[event('Q', 'A')]]).steps).toEqual([]);
});

test('a counterexample as text', () => {
  const protocol = protocolOf(EXAMPLES['library-loan']);
  expect(transcript(sceneOf(protocol, verify(protocol).safety.violations[0].steps))).toBe(`Library Loan

1. Reader:    Request   binds ID, book
2. Librarian: Offer     binds day
3. Reader:    Confirm
4. Reader:    Withdraw
 & Depot:     Lend      binds due, in the same step

Unsafe: Withdraw and Lend both happen, against the nono on line 22.
`);
});

test('in Play, a spare binding can be started, and nobody is obliged to', () => {
  const protocol = protocolOf(snippet('Add', 'P: Open(ID) Add(ID, Line key, Open)'));
  const scene = sceneOf(protocol, [[event('P', 'Open')], [event('P', 'Add')]], { bindings: 'spare' });
  expect(scene).toMatchObject({ ending: 'complete', options: [{ label: 'Add for Line 2', starts: 'Line' }] });
});
