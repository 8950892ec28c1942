// Why a set of instances has no order, as a clause that rules out every set with the same fault.
//
// The reason is a set of instances of which none can be the first: each waits for another of them, or must not go
// before another of them that it would block. docs/verification.md gives the argument.
import type { Run } from '../semantics/run';
import { bestOf } from '../util/collections';

/** No state holds all of `performed` and none of `lacking`. */
export interface Deadlock {
  performed: number[];
  lacking: number[];
}

/** Why one instance cannot be first: one of `supports` must come earlier, as long as all `victims` are performed. */
interface Holdup {
  supports: number[];
  victims: number[];
}

/** `stuck` are the instances that `performInOrder` has left, and the run is as it has left it. */
export function explainDeadlock(
  run: Run,
  stuck: ReadonlySet<number>,
  isPossible: (node: number) => boolean,
  oneAtATime = false,
): Deadlock {
  const obstacles = new Map<number, Holdup>();
  // An `each` waits for a binding only as long as an instance has started it.
  const starters = new Set<number>();
  const behind = (node: number): number[] => {
    const starter = starterBehind(run, node);
    if (starter !== undefined) starters.add(starter);
    return supportsOf(run, node, isPossible);
  };
  const closureOf = (seed: number): Set<number> => {
    const members = new Set([seed]);
    for (const id of members) {
      const obstacle = obstacles.get(id) ?? obstacleOf(run, id, stuck, behind, oneAtATime);
      obstacles.set(id, obstacle);
      for (const other of [...obstacle.supports, ...obstacle.victims]) if (stuck.has(other)) members.add(other);
    }
    return members;
  };

  // What a member depends on is a deadlock too, and a smaller one says more.
  let members = closureOf([...stuck][0]);
  for (
    let inner = closureOf([...members].at(-1) ?? 0);
    inner.size < members.size;
    inner = closureOf([...inner].at(-1) ?? 0)
  ) {
    members = inner;
  }
  const own = [...members].flatMap((id) => obstacles.get(id) ?? []);
  const involved = new Set([...members, ...own.flatMap(({ supports }) => supports)]);
  // An instance that the solution lacks is no way out if it would wait for the same instances.
  const waitsWithin = (id: number): boolean =>
    run.model.children[id].some((need) => !run.isTrue(need) && behind(need).every((other) => involved.has(other)));
  const victims = own.flatMap((obstacle) => obstacle.victims);
  const lacking = [...involved].filter((id) => !members.has(id) && !waitsWithin(id));
  return { performed: [...(victims.length > 0 ? victims : [...members].slice(0, 1)), ...starters], lacking };
}

/** For the need of an `each`: a performed instance that has started its binding. */
export function starterBehind(run: Run, need: number): number | undefined {
  const { each } = run.model;
  const unstarted = each.needs.get(need)?.unstarted;
  return unstarted === undefined ? undefined : each.vetoersOf(unstarted).find((id) => run.isTrue(id));
}

function obstacleOf(
  run: Run,
  id: number,
  stuck: ReadonlySet<number>,
  behind: (node: number) => number[],
  oneAtATime: boolean,
): Holdup {
  const { children, conflicts } = run.model;
  if (!run.attemptable(id)) {
    const unmet = children[id].filter((need) => !run.isTrue(need)).map(behind);
    return { supports: bestOf(unmet, ({ length }) => -length), victims: [] };
  }
  // Its victims must share its step, and so must theirs. Breadth first, until one of them cannot.
  const blockedBy = new Map([[id, id]]);
  const pathTo = (last: number): number[] => {
    const path: number[] = [];
    for (let member = last; member !== id; member = blockedBy.get(member) ?? id) path.push(member);
    return path;
  };
  for (const member of blockedBy.keys()) {
    for (const victim of conflicts.victims(member)) {
      if (!stuck.has(victim) || blockedBy.has(victim)) continue;
      const rival = [...blockedBy.keys()].find((other) => !run.together(other, victim));
      blockedBy.set(victim, member);
      if (oneAtATime || !run.attemptable(victim)) return { supports: [], victims: pathTo(victim) };
      if (rival === undefined) continue;
      const dominance = run.dominates(rival, victim) ?? run.dominates(victim, rival);
      return { supports: dominance ? behind(dominance.node) : [], victims: [...pathTo(victim), ...pathTo(rival)] };
    }
  }
  throw new Error('an instance that can be performed was left stuck');
}

/** Instances of which one must be performed before a false node can come true. */
function supportsOf(run: Run, node: number, isPossible: (node: number) => boolean): number[] {
  const { model } = run;
  if (!isPossible(node)) return [];
  if (node < model.size) return [node];
  const unmet = model.children[node].filter((child) => !run.isTrue(child));
  return (model.isChoice(node) ? unmet : unmet.slice(0, 1)).flatMap((child) => supportsOf(run, child, isPossible));
}
