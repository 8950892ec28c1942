// The outcomes of the source that the BSPL cannot reach, with one binding of each key.
//
// There can be too many outcomes to try each. So we first try to prove that the BSPL can follow the source step by step.
// Only where that fails do we list the outcomes of the source, and look for a trace to each.
import { type Literal, not } from '../../search/sat/solver';
import type { Model } from '../../semantics/model';
import { connectedComponents, groupBy } from '../../util/collections';
import { stronglyConnectedComponents } from '../../util/graph';
import type { CheckContext } from './fault';
import type { Message } from './network';

/** The outcomes of the source that have all of `performed` and none of `omitted`. */
export interface LostOutcome {
  performed: string[];
  omitted: string[];
  /** The keys that can have several bindings. The outcome is lost with one binding of each. */
  keys: string[];
}

export interface OutcomeComparison {
  lost: LostOutcome[];
  /** How many outcomes are lost. One entry of `lost` can stand for several. */
  count: number;
  /** False where there were too many outcomes to compare, so that more may be lost. */
  isComplete: boolean;
}

/** Bounds the number of outcomes that are compared, times the number of messages. */
const MAX_WORK = 60_000;
const MIN_OUTCOMES = 16;

/** With `maxOutcomes`, compare no more than that many for each set of actions. */
export function findLostOutcomes(context: CheckContext, maxOutcomes?: number): OutcomeComparison {
  const { search, source, engine } = context;
  const { model, performed } = source;
  const doubtful = new Set([...heldUpInstances(context), ...onNogoCycles(model)]);
  if (doubtful.size === 0) return { lost: [], count: 0, isComplete: true };

  const limit = maxOutcomes ?? Math.max(MIN_OUTCOMES, MAX_WORK / search.network.messages.length);
  const { circuit } = search;
  const isOutcome = circuit.all(model.instances.map(({ id }) => not(circuit.all(source.obliged(id)))));
  const patterns: { among: number[]; outcome: Set<number> }[] = [];
  const compareAmong = (among: number[]): Omit<OutcomeComparison, 'lost'> => {
    let [compared, count] = [0, 0];
    for (const steps of engine.outcomes(among)) {
      if (++compared > limit) return { count, isComplete: false };
      const outcome = new Set(steps.flat());
      const isNamed = patterns.some((lost) => lost.among.every((id) => lost.outcome.has(id) === outcome.has(id)));
      const literals = among.map((id) => (outcome.has(id) ? performed[id] : not(performed[id])));
      if (!isNamed && search.find([isOutcome, ...literals])) continue;
      if (!isNamed) patterns.push({ among, outcome });
      count++;
    }
    return { count, isComplete: true };
  };
  // First among actions that compete: that gives short descriptions, and it works however many outcomes there are.
  const rivals = competingSets(model).filter((ids) => ids.length < model.size && ids.some((id) => doubtful.has(id)));
  for (const among of rivals) compareAmong(among);
  const { count, isComplete } = compareAmong([...model.instances.keys()]);
  const lost = patterns.map(({ among, outcome }) => ({
    performed: among.filter((id) => outcome.has(id)).map((id) => model.nameOf(id)),
    omitted: among.filter((id) => !outcome.has(id)).map((id) => model.nameOf(id)),
    keys: model.keyStructure.varying,
  }));
  return { lost, count: Math.max(count, lost.length), isComplete };
}

/**
 * The instances that the source can perform next while the BSPL cannot. The BSPL is given every help: all has arrived,
 * every copy and marker is sent, no attribute was handed on, and no other handshake has begun. Where there is no such
 * instance, the BSPL can follow each enactment of the source that has one action in each step.
 */
function heldUpInstances({ search, source }: CheckContext): number[] {
  const { solver, circuit, network } = search;
  const { model, performed } = source;
  const helped = solver.addVariable();
  const next = performed.map(() => solver.addVariable());
  circuit.requireAtMostOne(next);
  const whenHelped = (clause: Literal[]): void => solver.addClause([not(helped), ...clause]);
  for (const message of network.messages) {
    const owner = ownerOf(model, message);
    if (owner === undefined) whenHelped(search.disabled(message));
    else if (handsOn(model, message)) whenHelped([not(search.sent(message))]);
    else {
      whenHelped([not(search.sent(message)), performed[owner], next[owner]]);
      whenHelped([not(next[owner]), ...search.disabled(message)]);
    }
  }
  const questions = next.map((isNext, id) => [helped, isNext, ...source.feasible(id)]);
  return [...questions.keys()].filter((id) => search.find(questions[id]));
}

/** The instance that a message performs, or that it prepares as an ask, a grant or a latch does. */
function ownerOf(model: Model, { performs, schema }: Message): number | undefined {
  const needsNoDecision = schema.isMarker || schema.copyOf !== undefined || schema.bindsFor !== undefined;
  if (performs !== undefined || needsNoDecision) return performs;
  return model.instancesOf(String(schema.origin)).at(0);
}

function handsOn(model: Model, { performs, nils }: Message): boolean {
  return performs !== undefined && model.instances[performs].action.attributes.some((name) => nils.includes(name));
}

/** Only these can need a step of several actions. In a safe source, no step has both actions of a `nono`. */
export function onNogoCycles({ instances, conflicts }: Model): number[] {
  const victims = instances.map(({ id }) => conflicts.victims(id).filter((other) => !conflicts.nono(id, other)));
  const components = stronglyConnectedComponents([...instances.keys()], (id) => victims[id]);
  return components.filter(({ length }) => length > 1).flat();
}

/** Sets of instances that are linked by conflicts, or by attributes on which one outranks another. */
function competingSets(model: Model): number[][] {
  const ids = [...model.instances.keys()];
  const ranked = groupBy(model.outrankedOn.flat(), ({ name }) => name).keys();
  const attributes = [...ranked].filter((name) => !model.protocol.keys.includes(name));
  return connectedComponents(ids, [
    ...ids.map((id) => [id, ...model.conflicts.victims(id)]),
    ...attributes.map((name) => model.instancesBinding(name)),
  ]);
}
