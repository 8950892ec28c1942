// What the BSPL can do: the schemas that can be sent, and promise 4, that no action is lost. Each "can" is a trace.
import { isFirst } from '../../semantics/instances';
import type { Model } from '../../semantics/model';
import { clearBit, emptyBits, setBit } from '../../util/bits';
import { groupBy } from '../../util/collections';
import type { Schema } from '../schema';
import { type CheckContext, type Fault, suspectsAround } from './fault';

/** The schemas that some enactment sends. It is proved that no enactment sends another. */
export function sendableSchemas({ search }: CheckContext): Set<Schema> {
  const { network, witnessed, solver } = search;
  // Later messages first: the way to one of them shows that many earlier ones can be sent.
  const messages = network.messages.toReversed();
  let open = messages;
  for (const message of messages) {
    if (witnessed.has(message)) continue;
    open = open.filter((other) => !witnessed.has(other));
    solver.prefer(open.map((other) => search.sent(other)));
    search.find([search.sent(message)]);
  }
  return new Set([...witnessed].map(({ schema }) => schema));
}

/** The actions that the source can perform one action at a time, and the BSPL cannot. */
export function lostActions({ search, source, engine }: CheckContext, knownSendable?: ReadonlySet<Schema>): Fault[] {
  const { model, performed } = source;
  const wasSent = (id: number): boolean =>
    search
      .bindersOf(model.nameOf(id))
      .some((message) => search.witnessed.has(message) || knownSendable?.has(message.schema));
  const impossible = emptyBits(model.size);
  const isInSource = (ids: number[]): boolean => engine.makeTrue(ids, impossible, true) !== undefined;
  const lostFault = (id: number, twice: boolean): Fault => ({
    kind: 'lost',
    action: model.nameOf(id),
    twice,
    trace: [],
    suspects: suspectsAround(model, id),
  });

  const firsts = model.instances.filter(isFirst).map(({ id }) => id);
  // Later actions first: the way to one of them shows that many earlier ones can be sent.
  const unsent = firsts
    .reverse()
    .filter((id) => !wasSent(id) && !search.find([performed[id]]))
    .reverse();
  for (const id of unsent) for (const alike of model.instancesOf(model.nameOf(id))) setBit(impossible, alike);
  // On any way to a lost action, the first lost one needs no other. The cause lies there, so only those are reported.
  const lost = unsent.filter((id) => {
    clearBit(impossible, id);
    const needsNoOther = isInSource([id]);
    setBit(impossible, id);
    return needsNoOther;
  });
  if (lost.length > 0) return lost.map((id) => lostFault(id, false));
  // Two bindings are enough to show that an action can be repeated.
  if (search.network.options.bindings !== 2) return [];
  const isLost = (pair: number[]): boolean => !search.find(pair.map((id) => performed[id])) && isInSource(pair);
  return repetitions(model)
    .filter(isLost)
    .map(([id]) => lostFault(id, true));
}

/** For each action and each of its inner keys, two instances that differ in that key alone. */
function repetitions(model: Model): number[][] {
  return [...groupBy(model.instances, ({ action }) => action).values()].flatMap(([first, ...others]) =>
    others
      .filter(({ values }) => values.reduce((steps, value) => steps + value - 1, 0) === 1)
      .map(({ id }) => [first.id, id]),
  );
}
