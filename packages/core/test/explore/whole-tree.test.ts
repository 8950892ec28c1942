import fc from 'fast-check';
import { expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { DEFAULT_LIMITS as limits } from '../../src/budget';
import { hamperingAfter } from '../../src/explore/tree';
import { printStep, wholeTree } from '../../src/explore/whole-tree';
import { verify } from '../../src/verify/verify';
import { protocols, runs } from '../support/arbitrary';
import { Exhaustive } from '../support/exhaustive';

const treeOf = (protocol, reduction, maxNodes = 3000) =>
  wholeTree({ protocol, bindings: 1, reduction, limits, maxNodes, verification: verify(protocol) });

function pathsOf({ nodes }) {
  const path = [];
  return nodes.map(({ depth, step, ending }) => {
    path[depth] = step;
    return { steps: path.slice(1, depth + 1), ending };
  });
}

test('each node of each tableau is an enactment, and the full tableau reaches every state', () => {
  fc.assert(
    fc.property(protocols({ secondKey: 0, conflicts: 2, maxActions: 5 }), (protocol) => {
      const plain = new Exhaustive(protocol, 1);
      const spelt = (state) =>
        state
          .map(({ action }) => action.name)
          .sort()
          .join();
      for (const reduction of ['none', 'paper', 'exact']) {
        const states = pathsOf(treeOf(protocol, reduction)).map(({ steps }) => plain.replay(steps));
        expect(states).not.toContain(undefined);
        if (reduction === 'none') expect(new Set(states.map(spelt))).toEqual(new Set(plain.states().map(spelt)));
      }
    }),
    runs(150),
  );
});

test("the paper's tableau takes each colour as one step, and adds the Concs", () => {
  const protocol = protocolOf(snippet('A or B', 'P: A(ID) C(ID); Q: B(ID); nono A B'));
  const children = treeOf(protocol, 'paper').nodes.filter(({ depth }) => depth === 1);
  expect(children.map(({ step }) => printStep(step))).toEqual(['A & C', 'B', 'A & B']);
  expect(hamperingAfter({ protocol, bindings: 1, path: [], limits })).toMatchObject({
    reasons: [{ text: expect.stringMatching(/^B blocks A \(nono/) }, { text: expect.stringMatching(/^A blocks B/) }],
    colours: [['A', 'C'], ['B']],
    concs: [['A', 'B']],
  });
});

test("it says so where the paper's tableau misses a flaw", () => {
  const body = 'P: A(ID) C(ID, A); Q: B(ID) D(ID, B); nogo; A -/> B; B -/> A; A -/> D; B -/> C';
  const protocol = protocolOf(snippet('C or D', body));
  expect(treeOf(protocol, 'paper').counts).toMatchObject({ stuck: 0, missed: [expect.stringContaining('C or D')] });
  expect(treeOf(protocol, 'exact').counts).toMatchObject({ stuck: 1, missed: [] });
  expect(treeOf(protocol, 'paper', 2).counts).toMatchObject({ nodes: 2, exact: false, missed: [] });
});
