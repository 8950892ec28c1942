// The rules of the source as literals, over any set of performed instances that is itself given by literals.
import type { Circuit } from '../../search/sat/circuit';
import { type Literal, not } from '../../search/sat/solver';
import { scopeOf } from '../../semantics/bindings';
import type { Instance } from '../../semantics/instances';
import type { Model } from '../../semantics/model';
import { addTo, getOrCreate } from '../../util/collections';

export class SourceCircuit {
  private readonly gates = new Map<number, Literal>();
  /** The instances with a key in each of its scopes, and with each binding of the key there. */
  private readonly starters = new Map<string, number[]>();
  private readonly startedLiterals = new Map<string, Literal>();

  /** `performed` has a literal for each instance. */
  constructor(
    readonly model: Model,
    private readonly circuit: Circuit,
    readonly performed: readonly Literal[],
  ) {
    for (const instance of model.instances) {
      for (const name of this.bindingsOf(instance).flat()) addTo(this.starters, name, instance.id);
    }
  }

  /** A node of the model's and/or graph. */
  isTrue(node: number): Literal {
    const { model, circuit } = this;
    if (node < model.size) return this.performed[node];
    return getOrCreate(this.gates, node, () => {
      const children = model.children[node].map((child) => this.isTrue(child));
      return model.isChoice(node) ? circuit.any(children) : circuit.all(children);
    });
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

  /** Literals that are all true where the instance is feasible, and starts no further binding of a key. */
  obliged(id: number): Literal[] {
    const startsNoFurther = this.bindingsOf(this.model.instances[id]).map(([scope, binding]) =>
      this.circuit.any([not(this.started(scope)), this.started(binding)]),
    );
    return [...this.feasible(id), ...startsNoFurther];
  }

  private started(name: string): Literal {
    return getOrCreate(this.startedLiterals, name, () =>
      this.circuit.any((this.starters.get(name) ?? []).map((id) => this.performed[id])),
    );
  }

  /** For each inner key of the instance: a name for its scope, and one for its binding in that scope. */
  private bindingsOf(instance: Instance): [scope: string, binding: string][] {
    return instance.keys.map((key, index) => {
      const scope = scopeOf(this.model, instance, key);
      return [scope, `${scope} ${instance.values[index]}`];
    });
  }
}
