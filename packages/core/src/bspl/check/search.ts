// Searches all enactments of a BSPL protocol at once, with the SAT solver.
//
// There is a variable for each message: whether it is sent. The clauses hold in every enactment, so "no solution"
// proves that there is no such enactment. They leave out the order of events, so a solution is only a candidate. It
// counts once it is ordered and replayed. Where it has no order, the reason becomes a further clause.
import type { Budget } from '../../budget';
import { Circuit } from '../../search/sat/circuit';
import { type Literal, not, SatSolver } from '../../search/sat/solver';
import { type Address, addressKey, fits, NO_ADDRESS } from '../../semantics/instances';
import { addTo, getOrCreate, unique } from '../../util/collections';
import { EventGraph, type EventId, type Fact, isSend, messageOf, sendOf } from './event-graph';
import { type Message, type Network, NetworkRun, OBSERVER, type OpenedBinding, type Trace } from './network';
import { Ordering } from './ordering';

/** To order and replay this many messages takes about as long as a node of the verifier. */
const MESSAGES_PER_NODE = 8;

export class NetworkSearch {
  readonly solver: SatSolver;
  readonly circuit: Circuit;
  /** Assume it to search only enactments that have ended. */
  readonly finished: Literal;
  /** Each message that some replayed trace has sent. */
  readonly witnessed = new Set<Message>();
  private readonly graph: EventGraph;
  private readonly sentLiterals: Literal[];
  private readonly factLiterals = new Map<Fact, Literal>();
  private readonly bindersByName = new Map<string, Message[]>();
  /** Some message is sent. */
  private begun?: Literal;

  constructor(
    readonly network: Network,
    private readonly budget: Budget,
  ) {
    this.graph = new EventGraph(network);
    this.solver = new SatSolver(budget);
    this.circuit = new Circuit(this.solver);
    this.finished = this.solver.addVariable();
    this.sentLiterals = network.messages.map(() => this.solver.addVariable());
    for (const message of network.messages) {
      for (const name of message.outs) addTo(this.bindersByName, name, message);
    }
    for (const message of network.messages) this.encodeMessage(message);
    this.encodeOrigins();
    this.encodeMutualBlocking();
  }

  sent({ id }: Message): Literal {
    return this.sentLiterals[id];
  }

  /** The messages that bind a parameter. */
  bindersOf(name: string): Message[] {
    return this.bindersByName.get(name) ?? [];
  }

  /** Some message has bound the parameter for these keys. */
  bound(name: string, address: Address): Literal {
    if (this.network.bspl.keys.includes(name)) return this.knows(OBSERVER, name, address);
    const binders = this.bindersOf(name).filter((message) => fits(address, message.address));
    return this.circuit.any(binders.map((message) => this.sent(message)));
  }

  /** The role knows the parameter, once all that was sent has arrived. */
  knows(role: string, name: string, address: Address): Literal {
    return this.literalOf(this.graph.known(role, name, address));
  }

  /** A clause that holds where the message cannot be sent next, once all that was sent has arrived. */
  disabled(message: Message): Literal[] {
    const unmet = this.graph.needs[message.id].map((need) => not(this.literalOf(need)));
    const blocked = this.graph.guards[message.id].map((guard) => this.literalOf(guard));
    return [this.sent(message), ...unmet, ...this.ungathered(message), ...blocked];
  }

  /** A replayed enactment in which the assumptions hold and all has arrived. Undefined where there is none. */
  find(assumptions: readonly Literal[]): NetworkRun | undefined {
    const { solver, network, graph } = this;
    while (solver.solve(Infinity, assumptions)) {
      const chosen = [...this.sentLiterals.keys()].filter((id) => solver.isTrue(this.sentLiterals[id]));
      for (let count = 0; count <= chosen.length; count += MESSAGES_PER_NODE) this.budget.countNode();
      const ordering = new Ordering(graph, chosen);
      if (ordering.isComplete) {
        const trace = ordering.events.map((event) => graph.describe(event));
        const run = new NetworkRun(network, trace);
        if (assumptions.includes(this.finished) && !run.isFinished()) throw new Error('a trace does not end');
        for (const message of run.sent) this.witnessed.add(message);
        return run;
      }
      for (const { sent, unsent } of ordering.deadlocks()) {
        const literalOf = (id: number): Literal => this.sentLiterals[id];
        solver.addClause([...sent.map(literalOf).map(not), ...unsent.map(literalOf)]);
      }
    }
    return undefined;
  }

  /** The same enactment with only these sends, and the events that they needed. */
  pastOf({ trace }: NetworkRun, sends: readonly Message[]): NetworkRun {
    const { graph } = this;
    const events = trace.map(({ kind, message }) => sendOf(message.id) + Number(kind === 'receive'));
    const firstSource = new Map<Fact, EventId>();
    for (const event of events.toReversed()) for (const fact of graph.effects[event]) firstSource.set(fact, event);
    const kept = new Set(sends.map(({ id }) => sendOf(id)));
    for (const event of kept) {
      kept.add(sendOf(messageOf(event)));
      if (!isSend(event)) continue;
      const counted = graph.countedNeeds[messageOf(event)].map(({ fact }) => fact);
      for (const need of [...graph.needs[messageOf(event)], ...counted]) kept.add(firstSource.get(need) ?? event);
    }
    const past: Trace = trace.filter((_, index) => kept.has(events[index]));
    return new NetworkRun(this.network, past);
  }

  /** For each need of an `each`: its binding is counted, and the need is not met. */
  private ungathered({ id }: Message): Literal[] {
    const { circuit, sentLiterals } = this;
    return this.graph.countedNeeds[id].map(({ starts, fact }) =>
      circuit.all([circuit.any(starts.map((start) => sentLiterals[start])), not(this.literalOf(fact))]),
    );
  }

  private literalOf(fact: Fact): Literal {
    return getOrCreate(this.factLiterals, fact, () =>
      this.circuit.any(fact.sources.map((event) => this.sentLiterals[messageOf(event)])),
    );
  }

  private encodeMessage(message: Message): void {
    const { solver, network, graph } = this;
    const guards = new Set(graph.guards[message.id]);
    for (const need of graph.needs[message.id]) {
      // An event that would also block the message cannot be what enables it.
      const usable = need.sources.filter((event) => !graph.effects[event].some((fact) => guards.has(fact)));
      const ways = usable.map((event) => this.sentLiterals[messageOf(event)]);
      solver.addClause([not(this.sent(message)), this.literalOf(need)]);
      if (usable.length < need.sources.length) solver.addClause([not(this.sent(message)), ...ways]);
    }
    for (const unmet of this.ungathered(message)) solver.addClause([not(this.sent(message)), not(unmet)]);
    const isFurther = ({ key, scope, binding }: OpenedBinding): Literal =>
      this.circuit.all([this.knows(OBSERVER, key, scope), not(this.knows(OBSERVER, key, binding))]);
    const optional = network.bindingsOpenedBy(message).map(isFurther);
    if (message.schema.isOptional) optional.push((this.begun ??= this.circuit.any(this.sentLiterals)));
    solver.addClause([not(this.finished), ...this.disabled(message), ...optional]);
  }

  /** Nobody knows a parameter that no message has bound. Without this, two roles could each know it from the other. */
  private encodeOrigins(): void {
    const { widened } = this.network;
    const origins = new Map<string, Literal>();
    for (const fact of unique(this.graph.needs.flat())) {
      // Unless a message widens the parameter, it must have been bound for these very keys.
      const address = widened.has(fact.name) ? NO_ADDRESS : fact.address;
      const anyBinder = (): Literal => {
        const binders = this.bindersOf(fact.name).filter((message) => fits(address, message.address));
        return this.circuit.any(binders.map((message) => this.sent(message)));
      };
      const origin = getOrCreate(origins, `${fact.name} ${addressKey(address)}`, anyBinder);
      this.solver.addClause([not(this.literalOf(fact)), origin]);
    }
  }

  /** Two sends that each make a guard of the other true cannot both happen. To say so at once saves many rounds. */
  private encodeMutualBlocking(): void {
    const { graph, solver, sentLiterals } = this;
    const guards = graph.guards.map((facts) => new Set(facts));
    for (const fact of graph.facts) {
      const senders = fact.sources.filter(isSend).map(messageOf);
      this.circuit.requireAtMostOne(senders.filter((id) => guards[id].has(fact)).map((id) => sentLiterals[id]));
    }
    for (const [id, own] of guards.entries()) {
      const effects = graph.effects[sendOf(id)];
      for (const guard of own) {
        if (effects.includes(guard)) continue;
        for (const other of guard.sources.filter(isSend).map(messageOf)) {
          if (effects.some((fact) => guards[other].has(fact)))
            solver.addClause([not(sentLiterals[id]), not(sentLiterals[other])]);
        }
      }
    }
  }
}
