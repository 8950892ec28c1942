// The reduction of the paper's section 5.2: the children of a node are Colors ∪ Concs. It can miss a flaw, so it is
// only shown, and no verdict comes from it.
import type { Budget } from '../budget';
import { printEvent } from '../protocol';
import { StartedBindings } from '../semantics/bindings';
import type { Run } from '../semantics/run';
import { addTo, bestOf, groupBy } from '../util/collections';

/** Why a node of the paper's tableau has its children. Actions are given by their labels, such as "Bid for Offer 2". */
export interface Hampering {
  /** A sentence for each feasible action that hampers another, with the name of the paper's rule. */
  reasons: { rule: 'Block' | 'Delay' | 'Future'; text: string }[];
  /** The feasible actions of each colour. No two of one colour hamper each other. */
  colours: string[][];
  /** The pairs that break a `nono` in one step. */
  concs: string[][];
}

/** `from` hampers `to`, because it blocks or delays `victim`. That is `to` itself, or an instance that `to` enables. */
interface Hamper {
  from: number;
  to: number;
  victim: number;
}

interface ColouredGraph {
  hampers: Hamper[];
  colours: number[][];
  concs: number[][];
}

export function paperSteps(run: Run, budget: Budget): number[][] {
  const { colours, concs } = colouredGraphAt(run, budget);
  return [...colours, ...concs];
}

export function hamperingAt(run: Run, budget: Budget): Hampering {
  const { hampers, colours, concs } = colouredGraphAt(run, budget);
  const labelled = (ids: number[]): string[] => ids.map((id) => printEvent(run.model.eventOf(id)));
  return {
    reasons: hampers.map((hamper) => explain(run, hamper)),
    colours: colours.map(labelled),
    concs: concs.map(labelled),
  };
}

function colouredGraphAt(run: Run, budget: Budget): ColouredGraph {
  const started = new StartedBindings(run.model, run.steps.flat());
  const feasible = run.allFeasible().filter((id) => started.startsInOrder([id]));
  const enabled = directlyEnabled(run);
  const hampers = feasible.flatMap((to) => {
    budget.tick();
    // The rule Chain: a set grows while it is iterated.
    const future = new Set([to]);
    for (const id of future) for (const next of enabled.get(id) ?? []) future.add(next);
    const victims = [...future];
    return feasible.flatMap((from) => {
      const victim = from === to ? undefined : victims.find((other) => blocksOrDelays(run, from, other));
      return victim === undefined ? [] : [{ from, to, victim }];
    });
  });
  const concs = feasible.flatMap((a) =>
    feasible.filter((b) => a < b && run.model.conflicts.nono(a, b) && run.together(a, b)).map((b) => [a, b]),
  );
  return { hampers, colours: colour(feasible, hampers), concs };
}

/** The rule Enable: for each instance, those that wait for an unbound name that it can bind. Its own name counts. */
function directlyEnabled(run: Run): Map<number, number[]> {
  const { model } = run;
  const enabled = new Map<number, number[]>();
  for (const waiter of model.instances) {
    for (const name of model.awaitedBy(waiter.action)) {
      const carriers = model.carriersFitting(name, waiter);
      if (carriers.some((id) => run.isTrue(id))) continue;
      const canBind = (id: number): boolean =>
        model.nameOf(id) === name || model.mayBind(model.instances[id].action, name);
      for (const binder of carriers.filter(canBind)) addTo(enabled, binder, waiter.id);
    }
  }
  return enabled;
}

/** The rules Block and Delay. */
function blocksOrDelays(run: Run, from: number, victim: number): boolean {
  return run.model.conflicts.victims(from).includes(victim) || run.dominates(from, victim) !== undefined;
}

/**
 * Brélaz's colouring. The next vertex is the one whose neighbours have most colours, then the one with most uncoloured
 * neighbours, then the first in the text. It gets the lowest colour that is free.
 */
function colour(vertices: number[], edges: Hamper[]): number[][] {
  const neighbours = new Map(vertices.map((vertex) => [vertex, new Set<number>()]));
  for (const { from, to } of edges) {
    neighbours.get(from)?.add(to);
    neighbours.get(to)?.add(from);
  }
  const colours = new Map<number, number>();
  const around = (vertex: number): number[] => [...(neighbours.get(vertex) ?? [])];
  const coloursAround = (vertex: number): Set<number> => new Set(around(vertex).flatMap((id) => colours.get(id) ?? []));
  const urgency = (vertex: number): number =>
    coloursAround(vertex).size * vertices.length + around(vertex).filter((id) => !colours.has(id)).length;
  while (colours.size < vertices.length) {
    const uncoloured = vertices.filter((vertex) => !colours.has(vertex));
    const next = bestOf(uncoloured, urgency);
    const taken = coloursAround(next);
    let free = 0;
    while (taken.has(free)) free++;
    colours.set(next, free);
  }
  return [...groupBy(vertices, (vertex) => colours.get(vertex)).values()];
}

function explain(run: Run, { from, to, victim }: Hamper): Hampering['reasons'][number] {
  const { model } = run;
  const [hamperer, hampered, target] = [from, to, victim].map((id) => printEvent(model.eventOf(id)));
  const isBlocked = model.conflicts.victims(from).includes(victim);
  const constraint = model.conflicts.constraint(model.nameOf(from), model.nameOf(victim));
  const cause = isBlocked
    ? `blocks ${target} (${constraint?.kind}, line ${constraint?.line})`
    : `dominates ${target} on ${run.dominates(from, victim)?.name}`;
  if (victim === to) return { rule: isBlocked ? 'Block' : 'Delay', text: `${hamperer} ${cause}.` };
  return { rule: 'Future', text: `${hamperer} ${cause}, which ${hampered} enables.` };
}
