// BSPL's Send and Receive with no reduction: every order of sends and receptions. It shares no code with the check in
// src, and is what that check is tested against.
import type { Fault } from '../../src/bspl/check/fault';
import type { Trace } from '../../src/bspl/check/network';
import type { Bspl, Schema } from '../../src/bspl/schema';
import type { Condition, Protocol } from '../../src/protocol';
import { Exhaustive, fits, type Occurrence, type State } from './exhaustive';

/** A schema with bindings for its keys. Its `action` has as attributes all that it carries. */
interface Message extends Occurrence {
  schema: Schema;
  bit: bigint;
  /** For each `in` parameter, the messages that tell of it. */
  needs: bigint[];
  /** The messages that tell of a `nil` or `out` parameter. */
  guards: bigint;
  /** The messages that have bound one of its `out` keys. */
  takenKeys: bigint;
}

/** Sets of messages. */
interface NetworkState {
  sent: bigint;
  received: bigint;
}

export interface Findings {
  faults: Set<Fault['kind']>;
  sent: Set<Schema>;
  /** The outcomes of the source that were never reached, each as the names of its actions. */
  unreached: string[][];
  /** Each state once its messages have arrived. `facts` has the actions, and each attribute that a message has bound. */
  states: { performed: State; facts: State; hasEnded: boolean }[];
  /** False where only some states were visited. Then a fault counts, and the absence of one does not. */
  isExhaustive: boolean;
}

function names(schema: Schema, ...adornments: string[]): string[] {
  return schema.parameters.filter(({ adornment }) => adornments.includes(adornment)).map(({ name }) => name);
}

export class PlainNetwork {
  private readonly messages: Message[];
  private readonly sentBy = new Map<string, bigint>();
  private readonly sentTo = new Map<string, bigint>();
  private readonly stateNames: Set<string>;

  /** Undefined where the source has too many states to list. */
  static of(protocol: Protocol, bspl: Bspl, bindings: number, asAdapter = false): PlainNetwork | undefined {
    const source = new Exhaustive(protocol, bindings);
    const states = source.states({ most: 300 });
    return states && new PlainNetwork(source, states, bspl, bindings, asAdapter);
  }

  private constructor(
    private readonly source: Exhaustive,
    private readonly sourceStates: State[],
    private readonly bspl: Bspl,
    bindings: number,
    asAdapter: boolean,
  ) {
    const unlinked = bspl.schemas.flatMap((schema) => {
      const attributes = names(schema, 'in', 'out');
      let ats: Record<string, number>[] = [{}];
      for (const key of source.varying.filter((name) => attributes.includes(name)))
        ats = ats.flatMap((at) => Array.from({ length: bindings }, (_, index) => ({ ...at, [key]: index + 1 })));
      return ats.map((at) => ({ schema, at, action: { name: '', role: '', keys: [], attributes, waits: [] } }));
    });
    const maskOf = (test: (other: (typeof unlinked)[number]) => boolean): bigint =>
      unlinked.reduce((mask, other, index) => (test(other) ? mask | (1n << BigInt(index)) : mask), 0n);
    this.messages = unlinked.map((message, index) => {
      const telling = (parameters: string[]): bigint =>
        maskOf((other) => fits(message, other) && parameters.some((name) => other.action.attributes.includes(name)));
      const heeded = maskOf((other) => !asAdapter || Object.keys(other.at).every((key) => key in message.at));
      return {
        ...message,
        bit: 1n << BigInt(index),
        needs: names(message.schema, 'in').map((name) => telling([name])),
        guards: telling(names(message.schema, 'nil', 'out')) & heeded,
        takenKeys: telling(names(message.schema, 'out').filter((name) => bspl.keys.includes(name))),
      };
    });
    for (const role of source.protocol.roles) {
      this.sentBy.set(
        role,
        maskOf(({ schema }) => schema.from === role),
      );
      this.sentTo.set(
        role,
        maskOf(({ schema }) => schema.to === role),
      );
    }
    this.stateNames = new Set(sourceStates.map((state) => this.nameOf(state)));
  }

  /** Visits every state if there are at most `most`, and else adds some random enactments to those it has visited. */
  explore(most: number): Findings {
    const seen = new Map<bigint, NetworkState>();
    const visit = (state: NetworkState): unknown =>
      seen.set((state.sent << BigInt(this.messages.length)) | state.received, state);
    visit({ sent: 0n, received: 0n });
    for (const state of seen.values()) if (seen.size <= most) this.successors(state).forEach(visit);
    const isExhaustive = seen.size <= most;
    for (let walk = 0, dice = 1; walk < 30 && !isExhaustive; walk++) {
      for (let next = [{ sent: 0n, received: 0n }]; next.length > 0;) {
        const state = next[(dice = (48271 * dice) % 2147483647) % next.length];
        visit(state);
        next = this.successors(state);
      }
    }
    // Whatever is wrong in a state is still wrong once its messages have arrived.
    const sets = [...new Set([...seen.values()].map(({ sent }) => sent))];
    const faults = new Set(sets.flatMap((sent) => this.faultsIn({ sent, received: sent })));
    const reached = sets.map((sent) => this.performedIn(sent));
    if (isExhaustive && this.losesAnAction(reached)) faults.add('lost');
    const reachedNames = new Set(reached.map((state) => this.nameOf(state)));
    const unreached = this.sourceStates
      .filter((state) => this.source.isFinished(state) && !reachedNames.has(this.nameOf(state)))
      .map((state) => state.map(({ action }) => action.name));
    const everSent = sets.reduce((all, sent) => all | sent, 0n);
    const states = sets.map((sent, index) => ({
      performed: reached[index],
      facts: this.among(sent).map((done) => ({
        ...done,
        action: { ...done.action, attributes: names(done.schema, 'out') },
      })),
      hasEnded: this.hasEnded({ sent, received: sent }),
    }));
    return { faults, states, sent: new Set(this.among(everSent).map(({ schema }) => schema)), unreached, isExhaustive };
  }

  /** The faults after a trace of the check. Throws if the trace is none. */
  replay(trace: Trace, keys: string[]): Fault['kind'][] {
    let state = { sent: 0n, received: 0n };
    for (const { kind, message } of trace) {
      const { schema, address } = message;
      const { bit } = this.messages.filter(
        (own) => own.schema === schema && address.keys.every((key, i) => own.at[keys[key]] === address.values[i]),
      )[0];
      const next =
        kind === 'send' ? { ...state, sent: state.sent | bit } : { ...state, received: state.received | bit };
      if (!this.successors(state).some(({ sent, received }) => sent === next.sent && received === next.received))
        throw new Error(`${kind} ${schema.name} is not allowed`);
      state = next;
    }
    return this.faultsIn(state);
  }

  private seenBy(role: string, { sent, received }: NetworkState): bigint {
    return (sent & (this.sentBy.get(role) ?? 0n)) | (received & (this.sentTo.get(role) ?? 0n));
  }

  private sendable(state: NetworkState): Message[] {
    return this.messages.filter((message) => {
      const { schema, bit, needs, guards, takenKeys } = message;
      const seen = this.seenBy(schema.from, state);
      const isEnabled = !(state.sent & (bit | takenKeys)) && !(seen & guards) && needs.every((need) => seen & need);
      return isEnabled && (!(schema.each || schema.one) || this.keepsRules(message, this.among(seen), state));
    });
  }

  /** The rules that the header states for `each` and `one`. */
  private keepsRules(message: Message, seen: Message[], state: NetworkState): boolean {
    const { one, each = [], name } = message.schema;
    const isRival = ({ schema, at }: Message): boolean =>
      schema.name === name && Object.keys(at).every((key) => key === one || at[key] === message.at[key]);
    const bindingsWith = (known: Message[], key: string, condition: Condition): number =>
      [1, 2, 3].filter((value) =>
        this.source.holds(known, condition, { ...message, at: { ...message.at, [key]: value } }),
      ).length;
    const isGathered = ({ key, condition, count }): boolean => {
      const counter = this.bspl.schemas.find((schema) => schema.counts && names(schema, 'out').includes(count));
      const itsOwn = this.among(state.sent).filter(({ schema }) => schema.from === counter.from);
      return bindingsWith(seen, key, condition) >= bindingsWith(itsOwn, key, { any: counter.counts.startedBy });
    };
    return !(one && seen.some(isRival)) && each.every(isGathered);
  }

  private successors(state: NetworkState): NetworkState[] {
    const { sent, received } = state;
    return [
      ...this.sendable(state).map(({ bit }) => ({ sent: sent | bit, received })),
      ...this.among(sent & ~received).map(({ bit }) => ({ sent, received: received | bit })),
    ];
  }

  private hasEnded(state: NetworkState): boolean {
    const past = this.among(state.sent);
    const beginsOptional = ({ schema }: Message): boolean =>
      this.source.protocol.actions.some(({ name, isOptional }) => {
        const isUnasked = schema.name === name && !names(schema, 'in').includes(`${name}-grant`);
        return isOptional && (isUnasked || schema.name === `${name}-ask`);
      });
    const mayBeLeft = (next: Message) => (past.length > 0 && beginsOptional(next)) || this.source.restarts(past, next);
    return state.sent === state.received && this.sendable(state).every(mayBeLeft);
  }

  private faultsIn(state: NetworkState): Fault['kind'][] {
    const { source, bspl } = this;
    const { what, roles } = source.protocol;
    const past = this.among(state.sent);
    const performed = this.performedIn(state.sent);
    const clash = (a: Message, b: Message): boolean =>
      a !== b && fits(a, b) && names(a.schema, 'out').some((name) => names(b.schema, 'out').includes(name));
    const hasEnded = this.hasEnded(state);
    const meets = (seen: State, goals: Condition[]): boolean =>
      goals.every((goal) => source.viewsOf(performed).every((view) => source.holds(seen, goal, view)));
    const bound = past.map((done) => {
      const keys = done.action.attributes.filter((name) => bspl.keys.includes(name));
      return { ...done, action: { ...done.action, keys, attributes: names(done.schema, 'out') } };
    });
    const faults = {
      'bound-twice': past.some((a) => past.some((b) => clash(a, b))),
      nono: source.brokenPairs(performed).length > 0,
      'not-in-source': !this.stateNames.has(this.nameOf(performed)),
      'ends-early': hasEnded && !source.isFinished(performed),
      incomplete: hasEnded && !meets(bound, [...bspl.publics, ...what]),
      uninformed: hasEnded && !roles.every((role) => meets(this.among(this.seenBy(role, state)), what)),
    };
    return Object.keys(faults).filter((kind) => faults[kind]) as Fault['kind'][];
  }

  /** An instance, or two of one action that differ in one key, that the source can perform one action at a time. */
  private losesAnAction(reached: State[]): boolean {
    const serial = this.source.states({ oneAtATime: true }) ?? [];
    const differences = (a: Occurrence, b: Occurrence): number =>
      Object.keys(a.at).filter((key) => a.at[key] !== b.at[key]).length;
    return this.source.all.some((a) =>
      this.source.all.some((b) => {
        const hasBoth = (state: State): boolean => state.includes(a) && state.includes(b);
        return a.action === b.action && differences(a, b) <= 1 && serial.some(hasBoth) && !reached.some(hasBoth);
      }),
    );
  }

  private performedIn(sent: bigint): State {
    const past = this.among(sent);
    return this.source.all.filter((next) =>
      past.some((done) => names(done.schema, 'out').includes(next.action.name) && fits(done, next)),
    );
  }

  private among(mask: bigint): Message[] {
    return this.messages.filter(({ bit }) => bit & mask);
  }

  private nameOf(state: State): string {
    return state.map((done) => this.source.all.indexOf(done)).join();
  }
}
