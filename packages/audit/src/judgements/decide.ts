// Whether a set of logged instances is a state of the protocol. Values and the lines of the logs play no part here.
import {
  emptyBits,
  Engine,
  firstIndexWhere,
  holds,
  junction,
  listOf,
  literal,
  performInOrder,
  printCondition,
  Run,
  setBit,
  StartedBindings,
  starterBehind,
  whyNotFeasible,
  type Budget,
  type Condition,
  type Instance,
  type Model,
} from '@langshaw/core';
import type { Rule } from '../report/rule';

export type Decision =
  | { status: 'complete'; owed: Instance[] }
  | { status: 'open'; unmet: string[]; next: { instance: Instance; starts?: string }[] }
  | ({ status: 'violated' } & Fault);

export interface Fault {
  /** The parts of a sentence. Each enactment of this shape names the instances by its own key values. */
  reason: (string | Instance)[];
  role?: string;
  rule: Rule;
  /** Whether unseen actions under more bindings than the model has might explain it. */
  dependsOnBindings?: boolean;
}

interface State {
  model: Model;
  isTrue: (node: number) => boolean;
}

/**
 * `logged` is in ascending order. The roles in `unseen` may have performed any further instance. `steps` reach the logged
 * state, or as much of it as can be reached. May throw `LimitReached`.
 */
export function decide(
  model: Model,
  logged: number[],
  unseen: ReadonlySet<string>,
  budget: Budget,
): { decision: Decision; steps: number[][] } {
  const claimed = stateOf(model, [logged]);
  const run = new Run(model);
  const stuck = [...performInOrder(run, logged)];
  const violated = (fault: Fault): ReturnType<typeof decide> => ({
    decision: { status: 'violated', ...fault },
    steps: run.steps,
  });
  const broken = claimed.brokenPairs().at(0);
  if (broken) return violated(brokenNono(model, broken, stuck.length === 0));
  if (stuck.length === 0) return { decision: progressOf(claimed, run), steps: run.steps };

  const unlogged = model.instances.filter(({ id }) => !claimed.isTrue(id));
  const hidden = unlogged.filter(({ action }) => unseen.has(action.role)).map(({ id }) => id);
  const atMost = stateOf(model, [logged, hidden]);
  // An unseen action may have met a need. But only a logged one has certainly started a binding that an `each` awaits.
  const hoped: State = { model, isTrue: (node) => atMost.isTrue(node) || claimed.isTrue(node) };
  const unfounded = stuck.find((id) => unmetNeedOf(hoped, id) !== undefined);
  if (unfounded !== undefined) return violated(missingNeed(hoped, claimed, unfounded));
  if (hidden.length === 0) return violated(impossibleOrder(run, stuck));

  const forbidden = emptyBits(model.size);
  for (const { id, action } of unlogged) if (!unseen.has(action.role)) setBit(forbidden, id);
  const engine = new Engine(model, budget, 'solver');
  const performed = run.steps.flat();
  const reachWith = (count: number): number[][] | undefined => {
    const wanted = [...performed, ...stuck.slice(0, count)].map((id) => literal(id));
    return engine.reach(junction('all', wanted), forbidden);
  };
  const steps = reachWith(stuck.length);
  if (steps) return { decision: progressOf(claimed, stateOf(model, steps)), steps };
  const oneTooMany = firstIndexWhere(1, stuck.length, (count) => reachWith(count) === undefined);
  return violated(unexplained(model.instances[stuck[oneTooMany - 1]], unseen));
}

/** The state after these steps. It does not check that the rules allow them. */
function stateOf(model: Model, steps: number[][]): Run {
  const run = new Run(model);
  for (const step of steps) run.perform(step);
  return run;
}

/** Only logged instances count toward `what`. `reached` has the unseen ones too. */
function progressOf(claimed: Run, reached: Run): Decision {
  const { model } = claimed;
  const unmet = model.protocol.what.filter(
    (clause, index) => claimed.unmetView(index) && !isMetByNames(claimed, clause),
  );
  if (unmet.length === 0) return { status: 'complete', owed: reached.allObliged().map((id) => model.instances[id]) };
  const started = new StartedBindings(model, reached.steps.flat());
  const next = reached
    .allFeasible()
    .map((id) => ({ instance: model.instances[id], starts: started.keyRestartedBy(id) }));
  return { status: 'open', unmet: unmet.map(printCondition), next };
}

/**
 * A run takes an attribute as bound once an action has it that may bind it. Where that action went unseen, a logged one
 * that only repeats the attribute shows it too.
 */
function isMetByNames(claimed: Run, clause: Condition): boolean {
  const { model } = claimed;
  const isLogged = (id: number): boolean => claimed.isTrue(id);
  return model.views
    .filter(({ started }) => started === undefined || isLogged(started))
    .every(({ address }) => holds(clause, (name) => model.carriersFitting(name, address).some(isLogged)));
}

/** Where two roles break it, either may have been first, so neither is named as at fault. */
function brokenNono(model: Model, pair: [number, number], isReachable: boolean): Fault {
  const [a, b] = pair.map((id) => model.instances[id]);
  if (a.action === b.action)
    return faultOf(a, [' and ', b, `, but ${a.action.name} may happen for just one ${a.action.one}.`]);
  const isOneRole = model.sameRole(a.id, b.id);
  const second = isOneRole ? ' and ' : ` and ${b.action.role} performed `;
  const excuse = isReachable ? ' The protocol is unsafe: it lets both happen at once.' : '';
  return {
    reason: [...performedBy(a), second, b, `, but a nono forbids both.${excuse}`],
    role: isOneRole ? a.action.role : undefined,
    rule: { action: b.action.name, blocker: a.action.name },
  };
}

function missingNeed(hoped: State, claimed: Run, id: number): Fault {
  const { instances } = hoped.model;
  const waiting = whatItWaitsFor(hoped, id);
  const starter = starterBehind(claimed, unmetNeedOf(hoped, id) as number);
  if (starter !== undefined)
    return faultOf(instances[id], [`, but it ${waiting}, and no log has that after `, instances[starter], '.']);
  const absence = waiting.includes(', which ') ? 'and no log has that' : 'which no log has';
  return faultOf(instances[id], [`, but it ${waiting}, ${absence}.`]);
}

/** The run has gone as far as it can. So each stuck instance waits for another one, or would block one. */
function impossibleOrder(run: Run, stuck: number[]): Fault {
  const { instances, conflicts } = run.model;
  const remaining = new Set(stuck);
  const blocks = stuck
    .filter((id) => run.feasible(id))
    .flatMap((id) => conflicts.victims(id).map((victim) => [instances[id], instances[victim]]))
    .filter(([, victim]) => remaining.has(victim.id));
  const block = blocks.find(([, victim]) => !run.attemptable(victim.id)) ?? blocks.at(0);
  if (!block)
    return faultOf(instances[stuck[0]], [`, but it ${whatItWaitsFor(run, stuck[0])}. That cannot come first.`]);
  const [blocker, victim] = block;
  const rule = { action: victim.action.name, blocker: blocker.action.name };
  if (run.attemptable(victim.id)) {
    const ending = ', which blocks it. No order of the actions allows both, and they cannot happen at once.';
    return { reason: [...performedBy(victim), ` and ${blocker.action.role} performed `, blocker, ending], rule };
  }
  const ending = `. It cannot have come first, because it ${whatItWaitsFor(run, victim.id)}.`;
  return { ...faultOf(victim, [', but it is blocked by ', blocker, ending]), rule };
}

function unexplained(instance: Instance, unseen: ReadonlySet<string>): Fault {
  const ending = `, but nothing that ${listOf([...unseen], 'or')} may have done unseen allows that beside the other actions.`;
  return { ...faultOf(instance, [ending]), role: undefined, dependsOnBindings: true };
}

/** This ignores blockers, because the order of the lines does not say whether a blocker came first. */
function whatItWaitsFor(state: State, id: number): string {
  const { model } = state;
  const need = unmetNeedOf(state, id);
  // The engine would name the binding by its number, which means nothing in a log.
  if (need !== undefined && model.each.needs.has(need))
    return `waits for each ${printCondition(model.meaning.get(need) as Condition)}`;
  return whyNotFeasible({ model, isTrue: (node) => state.isTrue(node) }, id);
}

function unmetNeedOf(state: State, id: number): number | undefined {
  return state.model.children[id].find((node) => !state.isTrue(node));
}

function faultOf(instance: Instance, rest: Fault['reason']): Fault {
  return {
    reason: [...performedBy(instance), ...rest],
    role: instance.action.role,
    rule: { action: instance.action.name },
  };
}

function performedBy(instance: Instance): Fault['reason'] {
  return [`${instance.action.role} performed `, instance];
}
