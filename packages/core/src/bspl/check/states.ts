// Promises 1 and 2, which are about every state: nothing is bound twice, no `nono` is broken, and the actions that have
// happened are a state of the source.
import { explainDeadlock } from '../../search/deadlock';
import { not } from '../../search/sat/solver';
import { StuckPart } from '../../search/stuck-part';
import { fits, isFirst } from '../../semantics/instances';
import { Run } from '../../semantics/run';
import { performInOrder } from '../../semantics/schedule';
import { unique } from '../../util/collections';
import type { CheckContext, Fault } from './fault';
import type { Message, NetworkRun } from './network';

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

/** The solver picks an enactment, and a stuck part of its actions. The two actions of a broken `nono` are such a part. */
export function* illegalStates(context: CheckContext): Generator<Fault> {
  const { search, source } = context;
  const { solver, circuit } = search;
  const { model } = source;
  const part = new StuckPart(source, circuit);
  const stuck = part.members;
  const run = new Run(model);
  const reported = new Set<number>();
  for (const { id, action } of model.instances.filter(isFirst)) {
    for (let found = search.find([stuck[id]]); found; found = search.find([stuck[id]])) {
      const chosen = part.chosen();
      const culprits = culpritsAmong(run, found.performed());
      if (culprits.length > 0) {
        if (!culprits.every((culprit) => reported.has(culprit))) yield illegalState(context, found, chosen, culprits);
        // One fault is enough for these. Later searches look for other causes.
        for (const culprit of culprits) reported.add(culprit);
        for (const excluded of [id, ...culprits]) solver.addClause([not(stuck[excluded])]);
      } else {
        part.learnFrom(run, chosen);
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
