// Actions that no enactment performs, and why.
import { printCondition } from '../condition';
import { type Reason, whyStuck } from '../explain/obstacles';
import type { Engine } from '../search/engine';
import { type Bits, emptyBits, setBit } from '../util/bits';
import { unique } from '../util/collections';
import { clip, listOf } from '../util/words';
import type { DeadAction } from './verification';

/** Yields each dead action as it is proved so. `bindings` are the engine's, where those do not decide all numbers. */
export function* deadActions(engine: Engine, bindings?: number): Generator<DeadAction> {
  const { model, run } = engine;
  const alive = new Set<string>();
  const markAlive = (id: number): void => void alive.add(model.nameOf(id));
  const playToTheEnd = (lead: number[][]): void => {
    for (const step of lead) run.perform(step);
    lead.flat().forEach(markAlive);
    run.performAll(() => true, markAlive);
    run.undoTo(0);
  };
  playToTheEnd([]);
  const doubtful = model.protocol.actions
    .filter(({ name }) => !alive.has(name))
    .map(({ name }) => model.instancesOf(name)[0]);
  const unreachable = unreachableAmong(engine, doubtful);
  yield* unreachable.values();
  const isDecided = (id: number): boolean => unreachable.has(id) || alive.has(model.nameOf(id));

  // Without a search, later actions first: the way to one of them shows many earlier ones alive.
  for (const id of doubtful.toReversed()) {
    const lead = isDecided(id) ? undefined : engine.directWayTo(id);
    if (lead) [...lead.flat(), id].forEach(markAlive);
  }
  // With a search, earlier actions first: what waits for a dead one then needs none.
  const dead = emptyBits(model.size);
  for (const id of doubtful) {
    if (isDecided(id)) continue;
    const lead = engine.makeFeasible([id], { forbidden: dead });
    if (lead) playToTheEnd(lead);
    else {
      yield { ...whyConflictsKill(engine, id, dead), ...(bindings !== undefined && { bindings }) };
      setBit(dead, id);
    }
  }
}

/** Those that would wait for ever even if no action blocked another. More bindings would not help them. */
function unreachableAmong({ model, slice, run, budget }: Engine, ids: number[]): Map<number, Reason> {
  const reasons = new Map<number, Reason>();
  slice.relax(ids, { forbidden: emptyBits(model.size), finished: false });
  const view = { model: run.model, isTrue: (node: number): boolean => slice.atBest(node) !== false };
  for (const id of ids) {
    budget.tick();
    if (!view.isTrue(id)) reasons.set(id, whyStuck(view, id, 40));
  }
  return reasons;
}

function whyConflictsKill(engine: Engine, id: number, dead: Bits): Reason {
  const { model, run } = engine;
  const action = model.nameOf(id);
  const needs = model.children[id];
  const lead = engine.makeTrue(needs, dead);
  if (lead) {
    for (const step of lead) run.perform(step);
    const reason = whyStuck(run, id);
    run.undoTo(0);
    return { ...reason, text: `every way to what it waits for also blocks it. For example, ${reason.text}` };
  }
  const print = (node: number): string =>
    (model.each.needs.has(node) ? 'each ' : '') + clip(printCondition(model.meaning.get(node) ?? model.nameOf(node)));
  const never = needs.find((need) => !engine.makeTrue([need], dead));
  const text =
    never === undefined
      ? `it waits for ${listOf(unique(needs.map(print)))}, and no enactment has them all`
      : `it waits for ${print(never)}, which no enactment reaches`;
  return { action, text, cause: text, lines: [] };
}
