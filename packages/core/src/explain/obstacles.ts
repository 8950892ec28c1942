// Why an action cannot happen in a state, in the protocol's own names.
import { printCondition } from '../condition';
import { printEvent, printKeys } from '../protocol';
import { StartedBindings } from '../semantics/bindings';
import type { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { unique } from '../util/collections';
import { clip, countOf, elide, listOf } from '../util/words';

export interface Reason {
  action: string;
  /** The whole chain of waiting: one sentence or several, with no full stop at the end. */
  text: string;
  /** Only where that chain ends, in one sentence with no full stop. */
  cause: string;
  /** The lines of the constraints that the text cites. */
  lines: number[];
}

/** A state, or an estimate of one that knows only which nodes are true. */
type StateOrEstimate = Run | { model: Model; isTrue: (node: number) => boolean };

interface Obstacle {
  /** Completes "Quote …". */
  text: string;
  blocker?: number;
  line?: number;
  /** The instances that it waits for. */
  awaited: number[];
}

const MAX_VISITS = 20_000;

/** What directly stops an instance that is not feasible. An estimate gives only what it waits for. */
export function whyNotFeasible(state: StateOrEstimate, id: number): string {
  return obstacleOf(state, id).text;
}

/** Follows the waiting from an instance to its causes: a block, a name that nobody can bind, or a cycle. */
export function whyStuck(state: StateOrEstimate, id: number, maxVisits = MAX_VISITS / 2): Reason {
  const { model } = state;
  const nameOf = (other: number): string => printEvent(model.eventOf(other));
  const sentences: string[] = [];
  const lines: number[] = [];
  const visited = new Set<number>();
  const path: number[] = [];
  let cycle: string | undefined;
  let cause: string | undefined;
  const stack = [{ id, depth: 0 }];
  for (let top = stack.pop(); top && visited.size < maxVisits; top = stack.pop()) {
    path.length = top.depth;
    if (visited.has(top.id)) {
      const start = cycle ? -1 : path.indexOf(top.id);
      if (start >= 0) cycle = elide([...path.slice(start), top.id].map(nameOf), 6, () => '…').join(' → ');
      continue;
    }
    visited.add(top.id);
    path.push(top.id);
    const { text, line, awaited } = obstacleOf(state, top.id);
    sentences.push(`${nameOf(top.id)} ${text}`);
    if (line !== undefined) lines.push(line);
    if (awaited.length === 0)
      cause ??= top.id === id ? sentences[0] : `${nameOf(id)} needs ${nameOf(top.id)}, which ${text}`;
    for (const other of awaited.toReversed()) stack.push({ id: other, depth: top.depth + 1 });
  }
  const chain = elide(sentences, 3, (count) => `and so on for ${countOf(count, 'more action')}`).join('; ');
  return {
    action: model.nameOf(id),
    text: cycle ? `${chain}. That is a cycle of waiting: ${cycle}` : chain,
    cause: cause ?? (cycle ? `${nameOf(id)} is caught in a cycle of waiting: ${cycle}` : chain),
    lines: unique(lines),
  };
}

/** In a finished enactment: for each instance that would have made a false node true, why it cannot. */
export function whyUnmet(run: Run, node: number): Reason[] {
  const helpers = unique(instancesBehind(run, node));
  return helpers.map((id) => whyStuck(run, id, Math.max(10, MAX_VISITS / helpers.length)));
}

/** The performed instances that block the ways to these false nodes. */
export function blockersBehind(run: Run, nodes: number[]): number[] {
  return unique([...obstaclesBehind(run, nodes).values()].flatMap(({ blocker }) => blocker ?? []));
}

/** In a finished enactment: the optional instances on the ways to these false nodes that their roles have declined. */
export function declinedBehind(run: Run, nodes: number[]): number[] {
  const declined = run.allDeclined();
  const behind = declined.length > 0 ? obstaclesBehind(run, nodes) : undefined;
  return declined.filter((id) => behind?.has(id));
}

/** Each instance on a way to these false nodes, with what stops it. */
function obstaclesBehind(run: Run, nodes: number[]): Map<number, Obstacle> {
  const obstacles = new Map<number, Obstacle>();
  const waiting = new Set(nodes.flatMap((node) => instancesBehind(run, node)));
  for (const id of waiting) {
    const obstacle = obstacleOf(run, id);
    obstacles.set(id, obstacle);
    for (const other of obstacle.awaited) waiting.add(other);
  }
  return obstacles;
}

function obstacleOf(state: StateOrEstimate, id: number): Obstacle {
  const { model } = state;
  const blocker = state instanceof Run ? model.conflicts.blockers(id).find((by) => state.isTrue(by)) : undefined;
  if (blocker !== undefined && model.nameOf(blocker) === model.nameOf(id)) {
    const text = `is blocked by ${printEvent(model.eventOf(blocker))} (one ${model.instances[id].action.one})`;
    return { text, blocker, awaited: [] };
  }
  if (blocker !== undefined) {
    const constraint = model.conflicts.constraint(model.nameOf(blocker), model.nameOf(id));
    const text = `is blocked by ${printEvent(model.eventOf(blocker))} (${constraint?.kind}, line ${constraint?.line})`;
    return { text, blocker, line: constraint?.line, awaited: [] };
  }
  const need = model.children[id].find((node) => !state.isTrue(node));
  if (need === undefined) {
    const mayRestart = 'steps' in state && model.instances[id].keys.length > 0;
    const key = mayRestart ? new StartedBindings(model, state.steps.flat()).keyRestartedBy(id) : undefined;
    if (key) return { text: `would start another ${key}, which nobody has to do`, awaited: [] };
    const { isOptional, role } = model.instances[id].action;
    return { text: isOptional ? `is optional, and ${role} declines it` : 'has not happened yet', awaited: [] };
  }
  const awaited = instancesBehind(state, need);
  const condition = model.meaning.get(need) ?? model.nameOf(need);
  const text = `waits for ${clip(printCondition(condition))}`;
  const each = model.each.needs.get(need);
  if (each) return { text: `${text} for ${printKeys(each.keys)}`, awaited };
  if (typeof condition !== 'string' || model.instancesOf(condition).length > 0) return { text, awaited };
  return { text: `${text}, ${whoCanBind(model, condition)}`, awaited };
}

function whoCanBind(model: Model, attribute: string): string {
  const roles = model.ranking(attribute);
  if (roles.length === 0) return 'which no role has sayso over';
  const binders = model.carriersOf(attribute).filter((action) => model.mayBind(action, attribute));
  const where =
    binders.length > 0
      ? ` in ${listOf(
          binders.map(({ name }) => name),
          'or',
        )}`
      : ', and has no action with it';
  return `which only ${listOf(roles, 'or')} can bind${where}`;
}

function instancesBehind(state: StateOrEstimate, node: number): number[] {
  if (node < state.model.size) return [node];
  const unmet = state.model.children[node].filter((child) => !state.isTrue(child));
  return unmet.flatMap((child) => instancesBehind(state, child));
}
