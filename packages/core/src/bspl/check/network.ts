// The plain model of BSPL over unordered channels: its Send and Receive rules, and ours for `each` and `one`, with no reduction.
// Each trace that the check relies on is replayed here before it counts.
import { type Condition, holds } from '../../condition';
import {
  addressesOf,
  addressKey,
  fits,
  isFirst,
  restrict,
  type Address,
  type Bindings,
} from '../../semantics/instances';
import type { Model } from '../../semantics/model';
import { addTo, getOrCreate, groupBy } from '../../util/collections';
import { type Bspl, namesWith, type Schema } from '../schema';

/** A schema with a binding for each of its keys. It is sent at most once. */
export interface Message {
  id: number;
  schema: Schema;
  address: Address;
  /** Its parameters, by adornment. */
  ins: string[];
  outs: string[];
  nils: string[];
  /** The keys among `outs`. */
  outKeys: string[];
  /** The instance of the source's action that it performs. */
  performs?: number;
}

export interface NetworkEvent {
  kind: 'send' | 'receive';
  message: Message;
}

/** An enactment of the BSPL from its start. */
export type Trace = NetworkEvent[];

export interface NetworkOptions {
  /** How many bindings each inner key has. */
  bindings: Bindings;
  /** As the `bspl` adapter does, hold `nil` and `out` only against messages with the same keys or fewer. */
  asAdapter?: boolean;
}

/** It is a further binding, which nobody has to start, if the key is bound in its `scope` but not at its `binding`. */
export interface OpenedBinding {
  key: string;
  /** The bindings of the keys above this one. */
  scope: Address;
  /** Those, and the binding of this key. */
  binding: Address;
}

/** Once one of `starts` is sent, the binding is counted. A message with this `each` then waits for the condition there. */
export interface CountedBinding {
  binding: Address;
  starts: Message[];
  condition: Condition;
}

/** An observer that sees each message as it is sent. No role can have the empty name. */
export const OBSERVER = '';

/** The fixed part: every message that the schemas give, for a number of bindings. */
export class Network {
  readonly messages: Message[] = [];
  /** The parameters that some message carries without one of the keys under which they can be bound. */
  readonly widened: ReadonlySet<string>;

  /** `source` must have the same number of bindings. */
  constructor(
    readonly source: Model,
    readonly bspl: Bspl,
    readonly options: NetworkOptions,
  ) {
    const isKey = (name: string): boolean => bspl.keys.includes(name);
    const addresses = new Map<string, Address[]>();
    for (const schema of bspl.schemas) {
      const [ins, outs, nils] = [namesWith(schema, 'in'), namesWith(schema, 'out'), namesWith(schema, 'nil')];
      const keys = [...ins, ...outs].filter(isKey);
      const outKeys = outs.filter(isKey);
      const instances = outs.flatMap((name) => source.instancesOf(name));
      const own = getOrCreate(addresses, keys.join(' '), () => addressesOf(source.protocol, keys, options.bindings));
      for (const address of own) {
        const performs = instances.find((id) => fits(address, source.instances[id]));
        this.messages.push({ id: this.messages.length, schema, address, ins, outs, nils, outKeys, performs });
      }
    }
    this.widened = widenedIn(this.messages);
  }

  /** Whether a `nil` or an `out` of a message at `address` is held against a message at `other`. */
  heeds(address: Address, other: Address): boolean {
    if (!fits(address, other)) return false;
    return !this.options.asAdapter || other.keys.every((key) => address.keys.includes(key));
  }

  /** The bindings that the message's `each` rules range over. */
  countedBy({ schema, address }: Message): CountedBinding[] {
    return (schema.each ?? []).flatMap(({ key, condition, count }) => {
      const startedBy = this.bspl.schemas.find(({ name }) => name === count)?.counts?.startedBy ?? [];
      const isStart = (message: Message): boolean =>
        startedBy.includes(message.schema.name) && fits(address, message.address);
      const place = this.source.keyStructure.varying.indexOf(key);
      const bindingOf = (message: Message): Address => restrict(message.address, (index) => index <= place);
      const byBinding = groupBy(this.messages.filter(isStart), (message) => addressKey(bindingOf(message)));
      return [...byBinding.values()].map((starts) => ({ binding: bindingOf(starts[0]), starts, condition }));
    });
  }

  /** For a message with a `one`, the keys around that key. Its sender must not know its parameter for those. */
  rivalryOf({ schema: { one }, address }: Message): Address | undefined {
    const { varying } = this.source.keyStructure;
    return one === undefined ? undefined : restrict(address, (index) => varying[index] !== one);
  }

  /** The inner keys that the message binds. */
  bindingsOpenedBy({ outKeys, address }: Message): OpenedBinding[] {
    const { outer, varying } = this.source.keyStructure;
    const only = (keys: string[]): Address => restrict(address, (index) => keys.includes(varying[index]));
    return outKeys.flatMap((key) => {
      const above = outer.get(key);
      return above ? [{ key, scope: only(above), binding: only([...above, key]) }] : [];
    });
  }
}

function widenedIn(messages: readonly Message[]): Set<string> {
  const firsts = messages.filter(({ address }) => isFirst(address));
  const boundUnder = new Map<string, number[]>();
  for (const { outs, address } of firsts) {
    for (const name of outs) for (const key of address.keys) addTo(boundUnder, name, key);
  }
  const lacksAKey = (name: string, { keys }: Address): boolean =>
    (boundUnder.get(name) ?? []).some((key) => !keys.includes(key));
  return new Set(firsts.flatMap(({ ins, address }) => ins.filter((name) => lacksAKey(name, address))));
}

/** The state after a trace. */
export class NetworkRun {
  readonly sent = new Set<Message>();
  private readonly received = new Set<Message>();
  /** For each role and parameter, the messages with that parameter that the role has sent or received. */
  private readonly histories = new Map<string, Map<string, Message[]>>();

  /** Throws where the rules do not allow an event of the trace. */
  constructor(
    private readonly network: Network,
    readonly trace: Trace,
  ) {
    for (const event of trace) this.play(event);
  }

  /** The instances of the source's actions that have happened. */
  performed(): number[] {
    return [...new Set([...this.sent].flatMap(({ performs }) => performs ?? []))];
  }

  /** A role knows a parameter for some keys once it has seen it in a message whose keys fit them. */
  knows(role: string, name: string, address: Address): boolean {
    return this.seen(role, name).some((other) => fits(address, other.address));
  }

  /** Everything has arrived, and all that can still be sent would start a further binding or begin an optional action. */
  isFinished(): boolean {
    const isFurther = ({ key, scope, binding }: OpenedBinding): boolean =>
      this.knows(OBSERVER, key, scope) && !this.knows(OBSERVER, key, binding);
    const isOptional = (message: Message): boolean =>
      (message.schema.isOptional && this.sent.size > 0) || this.network.bindingsOpenedBy(message).some(isFurther);
    if (this.received.size < this.sent.size) return false;
    return this.network.messages.every((message) => !this.canSend(message) || isOptional(message));
  }

  /** BSPL's Send. To bind a key that anyone has bound would start another enactment, so that is no send in this one. */
  private canSend(message: Message): boolean {
    const { schema, address, ins, outs, nils, outKeys } = message;
    const isKnown = (name: string): boolean => this.knows(schema.from, name, address);
    const blocks = (name: string): boolean =>
      this.seen(schema.from, name).some((other) => this.network.heeds(address, other.address));
    const isTaken = (key: string): boolean => this.knows(OBSERVER, key, address);
    if (this.sent.has(message) || !this.keepsRules(message)) return false;
    return ins.every(isKnown) && !outs.some(blocks) && !nils.some(blocks) && !outKeys.some(isTaken);
  }

  private keepsRules(message: Message): boolean {
    const { name, from } = message.schema;
    const isMet = ({ binding, starts, condition }: CountedBinding): boolean =>
      !starts.some((start) => this.sent.has(start)) || holds(condition, (own) => this.knows(from, own, binding));
    const rivalry = this.network.rivalryOf(message);
    return this.network.countedBy(message).every(isMet) && !(rivalry && this.knows(from, name, rivalry));
  }

  private play({ kind, message }: NetworkEvent): void {
    const isAllowed = kind === 'send' ? this.canSend(message) : this.sent.has(message) && !this.received.has(message);
    if (!isAllowed) throw new Error(`the check gave a trace whose ${kind} of ${message.schema.name} is not allowed`);
    (kind === 'send' ? this.sent : this.received).add(message);
    for (const role of kind === 'send' ? [message.schema.from, OBSERVER] : [message.schema.to]) {
      const history = getOrCreate(this.histories, role, () => new Map<string, Message[]>());
      for (const name of message.ins) addTo(history, name, message);
      for (const name of message.outs) addTo(history, name, message);
    }
  }

  private seen(role: string, name: string): Message[] {
    return this.histories.get(role)?.get(name) ?? [];
  }
}
