// Whether a given set of messages can all be sent and received, and if not, why.
//
// Facts only ever turn true. So an event can hurt a send only by making one of its guards true, and it is always safe to
// let an event happen once it hurts no send that is still to come. That needs no search.
import { addTo, bestOf, getOrCreate, unique } from '../../util/collections';
import { stronglyConnectedComponents } from '../../util/graph';
import { type EventGraph, type EventId, type Fact, isSend, messageOf, receptionOf, sendOf } from './event-graph';

/** No enactment sends all the messages in `sent` and none of those in `unsent`. */
export interface NetworkDeadlock {
  sent: number[];
  unsent: number[];
}

/** Why an event cannot be the next: one of `after` must come first. With `protects`, only as long as that is sent. */
interface Precondition {
  after: EventId[];
  protects?: number;
}

export class Ordering {
  /** As many events as can happen without blocking a message of the set, in an order that the rules allow. */
  readonly events: EventId[] = [];
  private readonly pending = new Set<EventId>();
  private readonly chosen: ReadonlySet<number>;
  private readonly isTrue: Uint8Array;
  /** For each fact, the messages still to be sent that need it false. */
  private readonly protectors = new Map<Fact, Set<number>>();
  /** For each fact, the events to try again when it turns true or loses a protector. */
  private readonly waiting = new Map<Fact, EventId[]>();

  constructor(
    private readonly graph: EventGraph,
    messages: readonly number[],
  ) {
    this.chosen = new Set(messages);
    this.isTrue = new Uint8Array(graph.facts.length);
    for (const message of messages) {
      this.pending.add(sendOf(message)).add(receptionOf(message));
      for (const guard of graph.guards[message]) getOrCreate(this.protectors, guard, () => new Set()).add(message);
    }
    const queue = messages.map(sendOf);
    for (const event of queue) {
      const cause = this.unmetNeeds(event).at(0) ?? this.protectedEffect(event);
      if (cause) addTo(this.waiting, cause, event);
      else this.happen(event, queue);
    }
  }

  get isComplete(): boolean {
    return this.pending.size === 0;
  }

  /** One for each independent reason why events are left pending. */
  deadlocks(): NetworkDeadlock[] {
    const obstacles = new Map([...this.pending].map((event) => [event, this.obstacleOf(event)]));
    const edges = new Map([...obstacles].map(([event, { after }]) => [event, after.filter((e) => obstacles.has(e))]));
    const edgesOf = (event: EventId): EventId[] => edges.get(event) ?? [];
    return stronglyConnectedComponents([...this.pending], edgesOf).flatMap((component) => {
      const members = new Set(component);
      const waitsOnlyForItself = component.flatMap(edgesOf).every((event) => members.has(event));
      return waitsOnlyForItself ? [this.deadlockAround(members, obstacles)] : [];
    });
  }

  /**
   * Grows a set of events until each has its obstacle inside the set, or is the send of an unsent message that has all
   * it needs. One of those sends must be the first of the set to happen, as long as the protected messages are sent.
   */
  private deadlockAround(events: Set<EventId>, obstacles: Map<EventId, Precondition>): NetworkDeadlock {
    const [seed] = events;
    const protectedMessages: number[] = [];
    const unsent: number[] = [];
    const novelty = ({ sources }: Fact): number => sources.filter((source) => !events.has(source)).length;
    for (const event of events) {
      const obstacle = obstacles.get(event);
      const unmet = this.unmetNeeds(event);
      if (obstacle?.protects !== undefined) protectedMessages.push(obstacle.protects);
      if (obstacle) for (const earlier of obstacle.after) events.add(earlier);
      else if (!isSend(event)) events.add(sendOf(messageOf(event)));
      else if (unmet.length === 0) unsent.push(messageOf(event));
      else for (const source of bestOf(unmet, (need) => -novelty(need)).sources) events.add(source);
    }
    // An `each` waits for a binding only as long as that binding's start is sent.
    const starts = [...events].flatMap((event) => this.unmetCountedNeeds(event).map(({ start }) => start));
    return {
      sent: unique([...(protectedMessages.length > 0 ? protectedMessages : [messageOf(seed)]), ...starts]),
      unsent,
    };
  }

  private happen(event: EventId, queue: EventId[]): void {
    const wake = (fact: Fact): void => {
      for (const other of this.waiting.get(fact) ?? []) queue.push(other);
      this.waiting.delete(fact);
    };
    this.pending.delete(event);
    this.events.push(event);
    if (isSend(event)) {
      const message = messageOf(event);
      queue.push(receptionOf(message));
      for (const guard of this.graph.guards[message]) {
        const protectors = this.protectors.get(guard);
        protectors?.delete(message);
        // The last protector may be an event that waited only for the others.
        if (!protectors || protectors.size <= 1) wake(guard);
      }
    }
    for (const fact of this.graph.effects[event]) {
      this.isTrue[fact.id] = 1;
      wake(fact);
    }
  }

  private unmetNeeds(event: EventId): Fact[] {
    if (!isSend(event)) return [];
    const unmet = this.graph.needs[messageOf(event)].filter(({ id }) => !this.isTrue[id]);
    return [...unmet, ...this.unmetCountedNeeds(event).map(({ fact }) => fact)];
  }

  private unmetCountedNeeds(event: EventId): { start: number; fact: Fact }[] {
    return (isSend(event) ? this.graph.countedNeeds[messageOf(event)] : []).flatMap(({ starts, fact }) => {
      const start = starts.find((message) => this.chosen.has(message));
      return start === undefined || this.isTrue[fact.id] ? [] : [{ start, fact }];
    });
  }

  /** A fact that the event would make true, and that another message still needs false. */
  private protectedEffect(event: EventId): Fact | undefined {
    return this.graph.effects[event].find((fact) => this.protectorAgainst(event, fact) !== undefined);
  }

  private protectorAgainst(event: EventId, fact: Fact): number | undefined {
    for (const message of this.protectors.get(fact) ?? []) if (sendOf(message) !== event) return message;
    return undefined;
  }

  private obstacleOf(event: EventId): Precondition {
    const ownSend = sendOf(messageOf(event));
    if (!isSend(event) && this.pending.has(ownSend)) return { after: [ownSend] };
    const unmet = this.unmetNeeds(event);
    if (unmet.length > 0) return { after: bestOf(unmet, ({ sources }) => -sources.length).sources };
    const fact = this.protectedEffect(event);
    const protects = fact && this.protectorAgainst(event, fact);
    if (protects === undefined) throw new Error('an event that can happen was left pending');
    return { after: [sendOf(protects)], protects };
  }
}
