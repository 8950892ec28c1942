// How one action relates to the others: the paper's `enables`, `dominates` and `hampers`, for reading.
import { namesIn } from '../condition';
import type { Action, Protocol } from '../protocol';
import { Budget, DEFAULT_LIMITS, LimitReached, withinLimits } from '../budget';
import { engineFor } from '../search/engine';
import type { Constraint } from '../semantics/conflicts';
import { Model } from '../semantics/model';
import { addTo, unique } from '../util/collections';
import { listOf } from '../util/words';
import { boundOf } from '../search/bound';

/** Another action, and the names through which it is related. */
export interface Link {
  action: string;
  through: string[];
}

export interface Relations {
  enabledBy: Link[];
  /** By a chain of two or more links. `through` names the neighbour at this end of the chain. */
  enabledByChain: Link[];
  enables: Link[];
  enablesByChain: Link[];
  /** `through` names the attributes, and dominance lasts while one of them is unbound. */
  dominates: Link[];
  dominatedBy: Link[];
  blockedBy: (Constraint & { action: string })[];
  blocks: (Constraint & { action: string })[];
  /** The paper's Future: each of these enables an action, named in `through`, that this one blocks or dominates. Its own enablers are left out. */
  hampersLater: Link[];
}

/** A hover must not wait long. */
const MAX_NODES = 2000;

type Graph = Map<string, Link[]>;

/** `model` has one binding of each key. */
export function relationsOf(model: Model, action: string): Relations {
  const [id] = model.instancesOf(action);
  const { forward, backward } = enablement(model);
  const dominance = (outranking: (other: number) => { name: string }[]): Link[] =>
    model.instances
      .map((other) => ({ action: other.action.name, through: outranking(other.id).map(({ name }) => name) }))
      .filter((link) => link.through.length > 0);
  const constraints = (others: number[], find: (other: string) => Constraint | undefined): Relations['blocks'] =>
    others.flatMap((other) => {
      const constraint = find(model.nameOf(other));
      return constraint ? [{ ...constraint, action: model.nameOf(other) }] : [];
    });
  const dominates = dominance((other) => model.outranks(id, other));
  const blocks = constraints(model.conflicts.victims(id), (other) => model.conflicts.constraint(action, other));
  const neighbours = (graph: Graph): string[] => (graph.get(action) ?? []).map((link) => link.action);
  const enabledByChain = beyond(backward, neighbours(backward), action);
  const past = new Set([...neighbours(backward), ...enabledByChain.map((link) => link.action)]);
  return {
    enabledBy: backward.get(action) ?? [],
    enabledByChain,
    enables: forward.get(action) ?? [],
    enablesByChain: beyond(forward, neighbours(forward), action),
    dominates,
    dominatedBy: dominance((other) => model.outranks(other, id)),
    blockedBy: constraints(model.conflicts.blockers(id), (other) => model.conflicts.constraint(other, action)),
    blocks,
    hampersLater: beyond(
      backward,
      [...blocks, ...dominates].map((link) => link.action),
      action,
    ).filter((link) => !past.has(link.action)),
  };
}

/** The actions that may be the first to bind a key or attribute. */
export function bindersOf(model: Model, name: string): string[] {
  const carriers = model.instancesBinding(name).map((id) => model.instances[id].action);
  return unique(
    carriers.filter((action) => action.name === name || model.mayBind(action, name)).map((action) => action.name),
  );
}

/** The keys that the carriers of a name have and the action lacks. It waits for the name under some binding of these. */
export function furtherKeysOf(model: Model, name: string, action: Action): string[] {
  const carriers = model.carriersOf(name).filter((carrier) => carrier.name === name || model.mayBind(carrier, name));
  const further = carriers.map(({ keys }) => keys.filter((key) => !action.keys.includes(key)));
  return further.every(({ length }) => length > 0) ? unique(further.flat()) : [];
}

/** Why a pair that is known to be safe is so. */
export function whySafe(protocol: Protocol, first: string, second: string): string {
  const model = new Model(protocol);
  const [a, b] = [first, second].map((name) => model.instancesOf(name)[0]);
  if (model.sameRole(a, b))
    return `${model.instances[a].action.role} performs both, and a role never breaks its own nono`;
  const contested = unique([...model.outranks(a, b), ...model.outranks(b, a)].map(({ name }) => name));
  const together = contested.length > 0 && withinLimits(() => canBeFeasibleTogether(model, [first, second]));
  if (!together) return 'they are never feasible together';
  const rankings = listOf(contested.map((name) => `${model.ranking(name).join(' > ')}: ${name}`));
  return `the ranking ${rankings} keeps them apart${together instanceof LimitReached ? ' wherever both are feasible' : ''}`;
}

function canBeFeasibleTogether(model: Model, actions: string[]): boolean {
  const bindings = [...boundOf(model).levels].at(-1) ?? 1;
  const budget = new Budget(DEFAULT_LIMITS);
  budget.nodeCap = MAX_NODES;
  const engine = engineFor(model.protocol, bindings, budget);
  return engine.makeFeasible(actions.map((name) => engine.model.instancesOf(name)[0])) !== undefined;
}

function enablement(model: Model): { forward: Graph; backward: Graph } {
  const forward: Graph = new Map();
  const backward: Graph = new Map();
  const binders = new Map<string, string[]>();
  for (const action of model.protocol.actions) {
    const enablers = new Map<string, string[]>();
    for (const name of unique(model.needsOf(action).flatMap(namesIn))) {
      if (!binders.has(name)) binders.set(name, bindersOf(model, name));
      for (const binder of binders.get(name) ?? []) addTo(enablers, binder, name);
    }
    for (const [enabler, through] of enablers) {
      addTo(backward, action.name, { action: enabler, through });
      addTo(forward, enabler, { action: action.name, through });
    }
  }
  return { forward, backward };
}

/** What the graph reaches from `starts`, nearest first, each with the start that leads to it. */
function beyond(graph: Graph, starts: string[], self: string): Link[] {
  const origin = new Map(starts.map((start) => [start, start]));
  for (const [action, start] of origin) {
    for (const link of graph.get(action) ?? [])
      if (link.action !== self && !origin.has(link.action)) origin.set(link.action, start);
  }
  return [...origin]
    .filter(([action, start]) => action !== start)
    .map(([action, start]) => ({ action, through: [start] }));
}
