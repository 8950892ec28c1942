// Promises 1 and 2, which are about every state: nothing is bound twice, no `nono` is broken, and the actions that have
// happened are a state of the source.
import { explainDeadlock } from '../../search/deadlock';
import { type Literal, not } from '../../search/sat/solver';
import { fits, isFirst } from '../../semantics/instances';
import { Run } from '../../semantics/run';
import { performInOrder } from '../../semantics/schedule';
import { unique } from '../../util/collections';
import type { CheckContext, Fault } from './fault';
import type { Message, NetworkRun } from './network';
import { SourceCircuit } from '../../search/source-circuit';

/** At most one fault for each parameter. */
export function* doubleBindings({ search }: CheckContext): Generator<Fault> {
  const { network, circuit } = search;
  // The Send rule stops a role that has bound a parameter itself, wherever it heeds its own message.
  const stopsItself = (a: Message, b: Message): boolean =>
    a.schema.from === b.schema.from && network.heeds(a.address, b.address) && network.heeds(b.address, a.address);
  const canClash = (a: Message, b: Message): boolean => fits(a.address, b.address) && !stopsItself(a, b);
  for (const parameter of unique(network.messages.flatMap(({ outs }) => outs))) {
    // The Send rule itself keeps a key from being bound twice.
    if (network.bspl.keys.includes(parameter)) continue;
    const binders = search.bindersOf(parameter).filter(({ address }) => isFirst(address));
    for (const [index, first] of binders.entries()) {
      const rivals = binders.slice(index + 1).filter((other) => canClash(first, other));
      if (rivals.length === 0) continue;
      const run = search.find([search.sent(first), circuit.any(rivals.map((rival) => search.sent(rival)))]);
      if (!run) continue;
      const pair = [first, ...rivals.filter((rival) => run.sent.has(rival)).slice(0, 1)];
      const suspects = pair.map(({ schema }) => String(schema.origin));
      yield { kind: 'bound-twice', parameter, trace: search.pastOf(run, pair).trace, suspects };
      break;
    }
  }
}

/**
 * A set of instances is no state of the source exactly when some of them are stuck: none of those can go first, because
 * each waits for another of them or would block another. So the solver picks an enactment, and a stuck part of its
 * actions. The two actions of a broken `nono` are such a part.
 */
export function* illegalStates(context: CheckContext): Generator<Fault> {
  const { search, source } = context;
  const { solver, circuit } = search;
  const { model, performed } = source;
  const stuck = performed.map(() => solver.addVariable());
  const unstuck = performed.map((done, id) => circuit.all([done, not(stuck[id])]));
  const earlier = new SourceCircuit(model, circuit, unstuck);
  const canGoFirst = (step: number[]): Literal[] => {
    const victims = step.flatMap((id) => model.conflicts.victims(id)).filter((id) => !step.includes(id));
    const contested = step.flatMap((a) => step.flatMap((b) => model.outranks(a, b)));
    return [
      ...step.flatMap((id) => [stuck[id], ...earlier.attemptable(id)]),
      ...victims.map((id) => not(stuck[id])),
      ...contested.map(({ node }) => earlier.isTrue(node)),
    ];
  };
  for (const { id } of model.instances) {
    solver.addClause([not(stuck[id]), performed[id]]);
    solver.addClause(canGoFirst([id]).map(not));
  }

  const run = new Run(model);
  const reported = new Set<number>();
  for (const { id, action } of model.instances.filter(isFirst)) {
    for (let found = search.find([stuck[id]]); found; found = search.find([stuck[id]])) {
      const chosen = new Set([...stuck.keys()].filter((other) => solver.isTrue(stuck[other])));
      const culprits = culpritsAmong(run, found.performed());
      if (culprits.length > 0) {
        if (!culprits.every((culprit) => reported.has(culprit))) yield illegalState(context, found, chosen, culprits);
        // One fault is enough for these. Later searches look for other causes.
        for (const culprit of culprits) reported.add(culprit);
        for (const excluded of [id, ...culprits]) solver.addClause([not(stuck[excluded])]);
      } else {
        // The source has this state after all, through a joint step. No part from which that step can go is stuck.
        const [step] = run.steps.map((all) => all.filter((other) => chosen.has(other))).filter(({ length }) => length);
        solver.addClause(canGoFirst(step).map(not));
      }
      run.undoTo(0);
    }
    for (const alike of model.instancesOf(action.name)) solver.addClause([not(stuck[alike])]);
  }
}

/** Those of the instances that make the set illegal. Where there are none, the run is left with the steps to the set. */
function culpritsAmong(run: Run, ids: number[]): number[] {
  const performed = new Set(ids);
  for (const id of ids) {
    const partner = run.model.conflicts.partners(id).find((other) => performed.has(other));
    if (partner !== undefined) return [id, partner].sort((a, b) => a - b);
  }
  const left = performInOrder(run, ids);
  return left.size === 0 ? [] : explainDeadlock(run, left, () => true).performed;
}

function illegalState(context: CheckContext, found: NetworkRun, stuck: Set<number>, culprits: number[]): Fault {
  const { search, source } = context;
  const { model } = source;
  const pastOf = (ids: number[]): NetworkRun => {
    const sends = [...found.sent].filter(({ performs }) => performs !== undefined && ids.includes(performs));
    return search.pastOf(found, sends);
  };
  const suspects = culprits.map((id) => model.nameOf(id));
  const isNono = culprits.length === 2 && model.conflicts.nono(culprits[0], culprits[1]);
  if (isNono) return { kind: 'nono', actions: [suspects[0], suspects[1]], trace: pastOf(culprits).trace, suspects };
  const isIllegal = (run: NetworkRun): boolean => culpritsAmong(new Run(model), run.performed()).length > 0;
  const shortest = [pastOf(culprits), pastOf([...culprits, ...stuck])].find(isIllegal) ?? found;
  const actions = shortest.performed().map((id) => model.nameOf(id));
  return { kind: 'not-in-source', actions, trace: shortest.trace, suspects };
}
