// The rules of the source as literals, over any set of performed instances that is itself given by literals.
// Every question that we put to the SAT solver about the source uses this one encoding.
import { scopeOf } from '../semantics/bindings';
import type { Instance } from '../semantics/instances';
import type { Model } from '../semantics/model';
import { addTo, getOrCreate } from '../util/collections';
import type { Goal } from './goal';
import type { Circuit } from './sat/circuit';
import { type Literal, not } from './sat/solver';

export class SourceCircuit {
  private readonly gates = new Map<number, Literal>();
  private readonly startedLiterals = new Map<string, Literal>();
  /** The instances with a key in each of its scopes, and with each binding of the key there. */
  private starters?: Map<string, number[]>;
  private begun?: Literal;

  /** `performed` has a literal for each instance. With `guessesMet`, the search first tries each "or" as met. */
  constructor(
    readonly model: Model,
    private readonly circuit: Circuit,
    readonly performed: readonly Literal[],
    private readonly guessesMet = false,
  ) {}

  /** A node of the model's and/or graph. */
  isTrue(node: number): Literal {
    const { model, circuit } = this;
    if (node < model.size) return this.performed[node];
    return getOrCreate(this.gates, node, () => {
      const vetoers = model.each.vetoersOf(node);
      if (vetoers.length > 0) return not(circuit.any(vetoers.map((id) => this.performed[id])));
      const children = model.children[node].map((child) => this.isTrue(child));
      return model.isChoice(node) ? circuit.any(children, this.guessesMet) : circuit.all(children);
    });
  }

  /** `literalOf` may read a node in another way than the source does. */
  meets(goal: Goal, literalOf = (node: number): Literal => this.isTrue(node)): Literal {
    if ('node' in goal) return goal.positive ? literalOf(goal.node) : not(literalOf(goal.node));
    const parts = goal.parts.map((part) => this.meets(part, literalOf));
    return goal.kind === 'all' ? this.circuit.all(parts) : this.circuit.any(parts);
  }

  /** Literals that are all true where the instance has what it waits for. */
  attemptable(id: number): Literal[] {
    return this.model.children[id].map((need) => this.isTrue(need));
  }

  /** Literals that are all true where the instance is feasible. */
  feasible(id: number): Literal[] {
    const absent = [id, ...this.model.conflicts.blockers(id)].map((other) => not(this.performed[other]));
    return [...this.attemptable(id), ...absent];
  }

  /**
   * Literals that are all true where the instance keeps the enactment from being finished. It is feasible and starts no
   * further binding of a key. If it is optional, nothing has happened yet.
   */
  obliged(id: number): Literal[] {
    if (this.model.isOptional(id))
      return [...this.feasible(id), not((this.begun ??= this.circuit.any(this.performed)))];
    const startsNoFurther = this.bindingsOf(this.model.instances[id]).map(([scope, binding]) =>
      this.circuit.any([not(this.started(scope)), this.started(binding)]),
    );
    return [...this.feasible(id), ...startsNoFurther];
  }

  /** Clauses about the instance that every state meets. They say all that a state needs, except for an order. */
  clausesOf(id: number, oneAtATime = false): Literal[][] {
    const { model, performed } = this;
    const clauses = this.attemptable(id).map((need) => [not(performed[id]), need]);
    // Partners can both happen only in one step, which one role or a lasting dominance rules out.
    const dominators = new Set(model.lastingDominators(id));
    for (const partner of model.conflicts.partners(id)) {
      const isApart = id < partner && (oneAtATime || model.sameRole(id, partner));
      if (isApart || dominators.has(partner)) clauses.push([not(performed[id]), not(performed[partner])]);
    }
    return clauses;
  }

  private started(name: string): Literal {
    const starters = (this.starters ??= this.findStarters());
    return getOrCreate(this.startedLiterals, name, () =>
      this.circuit.any((starters.get(name) ?? []).map((id) => this.performed[id])),
    );
  }

  private findStarters(): Map<string, number[]> {
    const starters = new Map<string, number[]>();
    for (const instance of this.model.instances) {
      for (const name of this.bindingsOf(instance).flat()) addTo(starters, name, instance.id);
    }
    return starters;
  }

  /** For each inner key of the instance: a name for its scope, and one for its binding in that scope. */
  private bindingsOf(instance: Instance): [scope: string, binding: string][] {
    return instance.keys.map((key, index) => {
      const scope = scopeOf(this.model, instance, key);
      return [scope, `${scope} ${instance.values[index]}`];
    });
  }
}
