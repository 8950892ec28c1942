// A whole tableau, as the paper draws and counts it: a node for the start, and one for each step.
import { Budget, LimitReached, withinLimits } from '../budget';
import { printCondition } from '../condition';
import { type Event, printEvent } from '../protocol';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { clip, countOf, listOf } from '../util/words';
import { subjectOf, type Verification } from '../verify/verification';
import { type Ending, type TreeTask, walk } from './tree';

export interface WholeTree {
  /** The protocol's. */
  name: string;
  /** The first is the root. Each node stands right before those below it. */
  nodes: TreeNode[];
  counts: TreeCounts;
}

export interface TreeNode {
  /** The number of steps from the start. */
  depth: number;
  /** Empty at the root. */
  step: Event[];
  /** Set where an enactment can end. That is at each leaf, and before an optional action or a further binding. */
  ending?: Ending;
}

/** The size of a tableau, and its branches by their ending. */
export interface TreeCounts extends Record<Ending, number> {
  nodes: number;
  /** False where the tree is cut short. The figures are then lower bounds. */
  exact: boolean;
  /** A sentence for each flaw that the verifier has found and the whole of the paper's tableau lacks. */
  missed: string[];
}

export const MAX_DRAWN_NODES = 2000;
export const MAX_COUNTED_NODES = 20_000;

/** The tree is cut short after `maxNodes`, or at a limit. */
export function wholeTree(task: TreeTask & { maxNodes: number; verification?: Verification }): WholeTree {
  const { protocol, bindings, reduction = 'exact', limits, maxNodes } = task;
  const budget = new Budget(limits);
  const nodes: TreeNode[] = [{ depth: 0, step: [] }];
  const endings = { complete: 0, unsafe: 0, stuck: 0 };
  const missed = withinLimits(() => {
    const run = new Run(new Model(protocol, bindings, budget));
    const unseen = reduction === 'paper' && task.verification ? flawsWithin(run.model, task.verification) : undefined;
    for (const { depth, ending } of walk(run, reduction, budget)) {
      for (const [index, step] of run.model.stepsOf(run.steps.slice(depth)).entries()) {
        if (nodes.length === maxNodes) throw new LimitReached('nodes');
        nodes.push({ depth: depth + index + 1, step });
      }
      if (!ending) continue;
      // The choice to end comes first at its fork, so it too is about the last node.
      nodes[nodes.length - 1].ending = ending;
      endings[ending]++;
      if (unseen) for (const subject of flawsAt(run)) unseen.delete(subject);
    }
    return [...(unseen?.values() ?? [])];
  });
  const exact = !(missed instanceof LimitReached);
  return {
    name: protocol.name,
    nodes,
    counts: { ...endings, nodes: nodes.length, exact, missed: exact ? missed : [] },
  };
}

/** "19 nodes, 6 branches: 5 complete, 1 unsafe". */
export function describeCounts({ nodes, complete, unsafe, stuck, exact }: TreeCounts): string {
  const kinds = Object.entries({ complete, unsafe, stuck })
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => countOf(count, kind, kind));
  const size = `${countOf(nodes, 'node')}, ${countOf(complete + unsafe + stuck, 'branch', 'branches')}`;
  return `${exact ? '' : 'At least '}${size}${kinds.length > 0 ? `: ${kinds.join(', ')}` : ''}`;
}

/** "Quote & Cancel", for the events of one step. */
export function printStep(step: readonly Event[]): string {
  return step.map(printEvent).join(' & ');
}

/** By subject, a sentence for each violation whose counterexample needs no more bindings than the model has. */
function flawsWithin(model: Model, { safety, liveness }: Verification): Map<string, string> {
  const violations = [...safety.violations, ...liveness.violations].filter(({ steps }) =>
    steps.flat().every((event) => model.idOf(event) !== undefined),
  );
  return new Map(
    violations.map((violation) => {
      const flaw =
        'actions' in violation
          ? `${listOf(violation.actions)} can both happen`
          : `an enactment can end without ${clip(printCondition(model.protocol.what[violation.clause]))}`;
      return [subjectOf(violation), `The paper's tableau misses a flaw: ${flaw}.`];
    }),
  );
}

/** The subjects of the violations that a finished run shows. */
function flawsAt(run: Run): string[] {
  const { model } = run;
  const pairs = run.brokenPairs().flatMap((pair) => [pair, pair.toReversed()]);
  const clauses = [...model.protocol.what.keys()].filter((clause) => run.unmetView(clause));
  return [
    ...pairs.map(([a, b]) => subjectOf({ actions: [model.nameOf(a), model.nameOf(b)] })),
    ...clauses.map((clause) => subjectOf({ clause })),
  ];
}
