// Whether a set of actions is an outcome of a protocol, as literals for the SAT solver. Each key has one binding, so an
// action is its one instance.
import type { Budget } from '../budget';
import { explainDeadlock } from '../search/deadlock';
import type { Circuit } from '../search/sat/circuit';
import { type Literal, not } from '../search/sat/solver';
import { SourceCircuit } from '../search/source-circuit';
import { StuckPart } from '../search/stuck-part';
import type { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { performInOrder } from '../semantics/schedule';
import { type Ending, endingOf } from './tree';

/** The solver's set of actions, seen by one protocol. Several of these can look at the same set. */
export class OutcomeCircuit {
  /** For each ending, whether the set would have it. */
  readonly endings: Record<Ending, Literal>;
  private readonly source: SourceCircuit;
  private readonly isFinished: Literal;
  private readonly run: Run;
  private stuck?: StuckPart;

  /** `literalOf` says whether the set has an action. */
  constructor(
    readonly model: Model,
    private readonly circuit: Circuit,
    literalOf: (action: string) => Literal,
    private readonly budget: Budget,
  ) {
    const performed = model.instances.map(({ action }) => literalOf(action.name));
    const source = (this.source = new SourceCircuit(model, circuit, performed));
    const breaches = model.instances.map(({ id }) =>
      circuit.all([performed[id], circuit.any(model.conflicts.partners(id).map((other) => performed[other]))]),
    );
    const unsafe = circuit.any(breaches);
    const isMet = circuit.all(model.views[0].clauses.map((clause) => source.isTrue(clause)));
    this.endings = {
      unsafe,
      stuck: circuit.all([not(unsafe), not(isMet)]),
      complete: circuit.all([not(unsafe), isMet]),
    };
    this.isFinished = circuit.all(model.instances.map(({ id }) => not(circuit.all(source.obliged(id)))));
    this.run = new Run(model);
  }

  /** From now on the solver's sets meet all that an outcome needs, except for an order. */
  requireOutcome(): void {
    const { solver } = this.circuit;
    solver.addClause([this.isFinished]);
    for (const { id } of this.model.instances) for (const clause of this.source.clausesOf(id)) solver.addClause(clause);
  }

  /** After `requireOutcome`: steps to an outcome that meets the assumptions. It is the solver's last solution. */
  findOutcome(assumptions: readonly Literal[]): number[][] | undefined {
    const { run, source } = this;
    const { solver } = this.circuit;
    while (solver.solve(Infinity, assumptions)) {
      const left = this.playSolution();
      if (left.size === 0) return run.steps.slice();
      const { performed, lacking } = explainDeadlock(run, left, () => true);
      solver.addClause([
        ...performed.map((id) => not(source.performed[id])),
        ...lacking.map((id) => source.performed[id]),
      ]);
    }
    return undefined;
  }

  /**
   * A literal that can be true of each set that is no outcome. It may be true of an outcome too: see `endingOfSolution`.
   * `suspects` are instances of which each stuck part is known to have one.
   */
  mayBeNoOutcome(suspects = [...this.model.instances.keys()]): Literal {
    const { members } = (this.stuck ??= new StuckPart(this.source, this.circuit));
    return this.circuit.any([not(this.isFinished), ...suspects.map((id) => members[id])]);
  }

  /**
   * By the rules, how the solver's last solution ends, or undefined where it is no outcome. Where the solver has wrongly
   * called a part of it stuck, it learns better.
   */
  endingOfSolution(): Ending | undefined {
    const { run, stuck } = this;
    const chosen = stuck?.chosen() ?? new Set<number>();
    if (this.playSolution().size > 0) return undefined;
    if (chosen.size > 0) stuck?.learnFrom(run, chosen);
    return run.isFinished() ? endingOf(run) : undefined;
  }

  /** Returns the instances that cannot be performed. */
  private playSolution(): Set<number> {
    const { performed } = this.source;
    const ids = [...performed.keys()].filter((id) => this.circuit.solver.isTrue(performed[id]));
    this.budget.countNode();
    this.run.undoTo(0);
    return performInOrder(this.run, ids);
  }
}
