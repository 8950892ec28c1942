// The network as a graph of events and facts. An event is the send or the reception of one message. A fact is that a
// role knows a parameter for some keys. Events make facts true, and a send needs some facts true and others false.
import { clausesOf } from '../../condition';
import { type Address, addressKey, fits } from '../../semantics/instances';
import { addTo, getOrCreate, unique } from '../../util/collections';
import { CompileError } from '../schema';
import { type Message, type Network, type NetworkEvent, OBSERVER } from './network';

/** Twice the id of a message stands for its send, and one more than that for its reception. */
export type EventId = number;

export interface Fact {
  id: number;
  name: string;
  /** The keys for which it is known. */
  address: Address;
  /** It is true once any of these has happened. */
  sources: EventId[];
}

/** A fact that a message needs only in an enactment that sends one of the messages `starts`. */
export interface CountedNeed {
  starts: number[];
  fact: Fact;
}

export const sendOf = (message: number): EventId => 2 * message;
export const receptionOf = (message: number): EventId => 2 * message + 1;
export const messageOf = (event: EventId): number => event >> 1;
export const isSend = (event: EventId): boolean => event % 2 === 0;

const MAX_CLAUSES = 512;

export class EventGraph {
  readonly facts: Fact[] = [];
  /** For each message, the facts that must be true when it is sent. */
  readonly needs: Fact[][];
  /** For each message, what its `each` rules need. */
  readonly countedNeeds: CountedNeed[][];
  /** For each message, the facts that must be false when it is sent. */
  readonly guards: Fact[][];
  /** For each event, those needs and guards that it makes true. */
  readonly effects: Fact[][];
  /** For each role and parameter, the events in which the role sees that parameter. */
  private readonly sightings = new Map<string, Map<string, EventId[]>>();
  private readonly companions = new Map<Fact, string[]>();
  private readonly factsByKey = new Map<string, Fact>();

  constructor(readonly network: Network) {
    const { messages } = network;
    for (const { id, schema, ins, outs } of messages) {
      const carried = [...ins, ...outs];
      const keys = carried.filter((name) => network.bspl.keys.includes(name));
      this.addSighting(schema.from, carried, sendOf(id));
      this.addSighting(schema.to, carried, receptionOf(id));
      this.addSighting(OBSERVER, keys, sendOf(id));
    }
    this.needs = messages.map((message) => this.needsOf(message));
    this.countedNeeds = messages.map((message) => this.countedNeedsOf(message));
    this.guards = messages.map((message) => this.guardsOf(message));
    this.effects = Array.from({ length: 2 * messages.length }, () => []);
    for (const fact of this.facts) for (const event of fact.sources) this.effects[event].push(fact);
  }

  /** The fact that a role knows a parameter for these keys. Of the observer, ask only for keys. */
  known(role: string, name: string, address: Address): Fact {
    return this.fact(name, address, role, () => {
      const addsNothing = (event: EventId, message: Message): boolean =>
        // To send an `in` parameter, one must know it already. Only a message with fewer keys can widen that.
        isSend(event) && message.ins.includes(name) && hasKeysOf(message.address, address);
      return this.sightingsOf(role, name).filter((event) => {
        const { message } = this.describe(event);
        return fits(address, message.address) && !addsNothing(event, message);
      });
    });
  }

  describe(event: EventId): NetworkEvent {
    return { kind: isSend(event) ? 'send' : 'receive', message: this.network.messages[messageOf(event)] };
  }

  /** Leaves out a parameter that always arrives together with another need, as keys mostly do. */
  private needsOf({ schema, address, ins }: Message): Fact[] {
    const needs = new Map(ins.map((name) => [name, this.known(schema.from, name, address)]));
    for (const [name, fact] of [...needs].reverse()) {
      if (!needs.has(name)) continue;
      for (const other of this.carriedWith(fact)) if (other !== name) needs.delete(other);
    }
    return [...needs.values()];
  }

  /** The parameters that every source of the fact carries. */
  private carriedWith(fact: Fact): string[] {
    return getOrCreate(this.companions, fact, () => {
      const [first, ...others] = fact.sources.map((event) => this.describe(event).message);
      const carries = ({ ins, outs }: Message, name: string): boolean => ins.includes(name) || outs.includes(name);
      return first ? [...first.ins, ...first.outs].filter((name) => others.every((other) => carries(other, name))) : [];
    });
  }

  /** One for each counted binding and each clause of the condition. */
  private countedNeedsOf(message: Message): CountedNeed[] {
    const { from, origin } = message.schema;
    return this.network.countedBy(message).flatMap(({ binding, starts, condition }) => {
      const clauses = clausesOf(condition, MAX_CLAUSES);
      if (!clauses)
        throw new CompileError(`An "each" of ${origin} has too many "and"s inside its "or".`, String(origin));
      return clauses.map((names) => {
        const sources = unique(names.flatMap((name) => this.known(from, name, binding).sources));
        return {
          starts: starts.map(({ id }) => id),
          fact: this.fact(names.join(' or '), binding, from, () => sources),
        };
      });
    });
  }

  private guardsOf(message: Message): Fact[] {
    const { schema, address, outs, nils, outKeys } = message;
    const unknown = [...outs, ...nils].map((name) => this.blocking(schema.from, name, address));
    const rivalry = this.network.rivalryOf(message);
    if (rivalry) unknown.push(this.known(schema.from, schema.name, rivalry));
    return unique([...unknown, ...outKeys.map((key) => this.known(OBSERVER, key, address))]);
  }

  /** The fact that stops a `nil` or an `out`. The adapter heeds less than its role knows. */
  private blocking(role: string, name: string, address: Address): Fact {
    if (!this.network.options.asAdapter) return this.known(role, name, address);
    const isHeeded = (event: EventId): boolean => this.network.heeds(address, this.describe(event).message.address);
    return this.fact(name, address, `${role} heeded`, () => this.sightingsOf(role, name).filter(isHeeded));
  }

  private fact(name: string, address: Address, knower: string, findSources: () => EventId[]): Fact {
    return getOrCreate(this.factsByKey, `${name} ${addressKey(address)} ${knower}`, () => {
      const fact = { id: this.facts.length, name, address, sources: findSources() };
      this.facts.push(fact);
      return fact;
    });
  }

  private sightingsOf(role: string, name: string): EventId[] {
    return this.sightings.get(role)?.get(name) ?? [];
  }

  private addSighting(role: string, names: string[], event: EventId): void {
    const byName = getOrCreate(this.sightings, role, () => new Map<string, EventId[]>());
    for (const name of names) addTo(byName, name, event);
  }
}

function hasKeysOf(address: Address, other: Address): boolean {
  return other.keys.every((key) => address.keys.includes(key));
}
