// Why an action cannot happen in a state, in the protocol's own names.
import { namesIn, printCondition } from '../condition';
import { printEvent } from '../protocol';
import type { Model } from '../semantics/model';
import type { Run } from '../semantics/run';
import { unique } from '../util/collections';
import { clip, countOf, elide, listOf } from '../util/words';

export interface Reason {
  action: string;
  /** One sentence or several, with no full stop at the end. */
  text: string;
  /** The lines of the constraints that the text cites. */
  lines: number[];
}

/** A state, or an estimate of one that knows only which nodes are true. */
type View = Run | { model: Model; isTrue: (node: number) => boolean };

interface Obstacle {
  text: string;
  line?: number;
  /** The instances that it waits for. */
  causes: number[];
}

/** What directly stops an instance that is neither performed nor feasible. */
export function whyNotFeasible(run: Run, id: number): string {
  return obstacleOf(run, id).text;
}

/** Follows the waiting from an instance to its causes: a block, a name that nobody can bind, or a cycle. */
export function whyStuck(view: View, id: number, maxVisits = 10_000): Reason {
  const { model } = view;
  const sentences: string[] = [];
  const lines: number[] = [];
  const visited = new Set<number>();
  const path: number[] = [];
  let cycle: string | undefined;
  const stack = [{ id, depth: 0 }];
  for (let top = stack.pop(); top && visited.size < maxVisits; top = stack.pop()) {
    path.length = top.depth;
    if (visited.has(top.id)) {
      const start = cycle ? -1 : path.indexOf(top.id);
      if (start >= 0)
        cycle = elide(
          [...path.slice(start), top.id].map((on) => model.nameOf(on)),
          6,
          () => '…',
        ).join(' → ');
      continue;
    }
    visited.add(top.id);
    path.push(top.id);
    const { text, line, causes } = obstacleOf(view, top.id);
    sentences.push(`${printEvent(model.eventOf(top.id))} ${text}`);
    if (line !== undefined) lines.push(line);
    for (const cause of causes.toReversed()) stack.push({ id: cause, depth: top.depth + 1 });
  }
  const chain = elide(sentences, 3, (count) => `and so on for ${countOf(count, 'more action')}`).join('; ');
  return {
    action: model.nameOf(id),
    text: cycle ? `${chain}. That is a cycle of waiting: ${cycle}` : chain,
    lines: unique(lines),
  };
}

/** In a finished enactment: for each action that would have bound a missing name of a clause, why it cannot. */
export function whyUnmet(run: Run, clause: number): Reason[] {
  const { model } = run;
  const unbound = unique(namesIn(model.protocol.what[clause])).filter(
    (name) => !model.giversOf(name).some((id) => run.isTrue(id)),
  );
  const helpers = unique(unbound.flatMap((name) => model.giversOf(name)));
  return helpers.map((id) => whyStuck(run, id, Math.max(10, 20_000 / helpers.length)));
}

function obstacleOf(view: View, id: number): Obstacle {
  const { model } = view;
  const blocker = 'unsocial' in view ? model.conflicts.blockers(id).find((by) => view.isTrue(by)) : undefined;
  if (blocker !== undefined) {
    const constraint = model.conflicts.constraint(model.nameOf(blocker), model.nameOf(id));
    const text = `is blocked by ${printEvent(model.eventOf(blocker))} (${constraint?.kind}, line ${constraint?.line})`;
    return { text, line: constraint?.line, causes: [] };
  }
  const need = model.children[id].find((node) => !view.isTrue(node));
  if (need === undefined) return { text: 'has not happened yet', causes: [] };
  const causes = instancesBehind(view, need);
  const condition = model.meaning.get(need) ?? model.nameOf(need);
  const awaited = `waits for ${clip(printCondition(condition))}`;
  if (typeof condition !== 'string' || model.instancesOf(condition).length > 0) return { text: awaited, causes };
  return { text: `${awaited}, ${whoCanBind(model, condition)}`, causes };
}

function whoCanBind(model: Model, attribute: string): string {
  const roles = model.ranking(attribute);
  if (roles.length === 0) return 'which no role has sayso over';
  const binders = model.giversOf(attribute).filter((id) => model.mayBind(model.instances[id].action, attribute));
  const where =
    binders.length > 0
      ? ` in ${listOf(unique(binders.map((id) => model.nameOf(id))), 'or')}`
      : ', and has no action with it';
  return `which only ${listOf(roles, 'or')} can bind${where}`;
}

function instancesBehind(view: View, node: number): number[] {
  if (node < view.model.size) return [node];
  return view.model.children[node]
    .filter((child) => !view.isTrue(child))
    .flatMap((child) => instancesBehind(view, child));
}
