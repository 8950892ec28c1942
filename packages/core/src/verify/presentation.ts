// Makes a finished enactment easier to read. Each change is played by the rules, and kept only if the enactment still
// shows what it was found for. In all of these the run is at the start before and after.
import { causesOfUnmet } from '../explain/causes';
import { withinLimits } from '../budget';
import type { Engine } from '../search/engine';
import { type Goal, junction, literal } from '../search/goal';
import { addressKey, fits, isFirst, restrict } from '../semantics/instances';
import type { Run } from '../semantics/run';
import { performInOrder, schedule } from '../semantics/schedule';
import { uniqueBy } from '../util/collections';

/** Past this many instances, looking for a shorter enactment is not cheap. */
const MAX_SIZE_TO_SHORTEN = 80;
const NODES_TO_SHORTEN = 400;

/** A shorter finished enactment with the goal, where forbidding one instance after another finds one. */
export function shortened(engine: Engine, goal: Goal, steps: number[][]): number[][] {
  const { model, budget } = engine;
  if (model.size > MAX_SIZE_TO_SHORTEN) return steps;
  let best = steps;
  const { nodeCap } = budget;
  budget.nodeCap = budget.nodes + NODES_TO_SHORTEN;
  withinLimits(() => {
    const forbidden: Goal[] = [];
    const tried = new Set<number>();
    const isCandidate = (id: number): boolean =>
      !tried.has(id) &&
      isFirst(model.instances[id]) &&
      (model.isOptional(id) || model.conflicts.blockers(id).length > 0);
    for (let id = best.flat().find(isCandidate); id !== undefined; id = best.flat().find(isCandidate)) {
      tried.add(id);
      const other = engine.finishWith(junction('all', [goal, ...forbidden, literal(id, false)]));
      if (!other || other.flat().length >= best.flat().length) continue;
      best = other;
      forbidden.push(literal(id, false));
    }
  });
  budget.nodeCap = nodeCap;
  return best;
}

/** Drops each binding without which the enactment is still finished and `stillShows` its point. In source order. */
export function withFewestBindings(run: Run, steps: number[][], stillShows: (run: Run) => boolean): number[][] {
  const { instances } = run.model;
  let kept = steps.flat().sort((a, b) => a - b);
  const prefixes = kept.flatMap((id) =>
    instances[id].keys.map((key) => restrict(instances[id], (other) => other <= key)),
  );
  // Outer bindings first, so that their inner ones go with them, and among equals the later ones first.
  const candidates = uniqueBy(prefixes, addressKey).reverse();
  for (const binding of candidates.sort((a, b) => a.keys.length - b.keys.length)) {
    const isUnder = (id: number): boolean =>
      fits(instances[id], binding) && binding.keys.every((key) => instances[id].keys.includes(key));
    const rest = kept.filter((id) => !isUnder(id));
    if (rest.length === kept.length) continue;
    if (performInOrder(run, rest).size === 0 && run.isFinished() && stillShows(run)) kept = rest;
    run.undoTo(0);
  }
  return schedule(run, kept) ?? steps;
}

/**
 * The same enactment, with the steps that matter first, and those that only finish it after them. By default, those that
 * matter make `what` unreachable. The search shows a fault in the first binding, and a story reads best where that is the
 * last to start.
 */
export function withCausesFirst(run: Run, steps: number[][], causesIn = causesOfUnmet): number[][] {
  for (const step of steps) run.perform(step);
  const causes = causesIn(run);
  run.undoTo(0);
  const { model } = run;
  const firstOfAction = (id: number): number => model.instancesOf(model.nameOf(id))[0];
  const ids = steps.flat().sort((a, b) => firstOfAction(a) - firstOfAction(b) || b - a);
  return schedule(run, [...ids.filter((id) => causes.has(id)), ...ids.filter((id) => !causes.has(id))]) ?? steps;
}

/** Drops each instance without which the steps still reach a state that shows their point. `last` goes last if it can. */
export function withFewestActions(
  run: Run,
  steps: number[][],
  last: number,
  stillShows: (run: Run) => boolean,
): number[][] {
  let kept = steps.flat();
  for (const spare of kept.toReversed()) {
    const rest = kept.filter((id) => id !== spare);
    if (performInOrder(run, rest).size === 0 && stillShows(run)) kept = rest;
    run.undoTo(0);
  }
  return schedule(run, [...kept.filter((id) => id !== last), last]) ?? steps;
}
