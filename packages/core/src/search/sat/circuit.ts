// Boolean gates on top of a SAT solver, by the Tseitin encoding.
import { partsOf } from '../../condition';
import type { Expression } from '../../requirement';
import { getOrCreate } from '../../util/collections';
import { type Literal, not, type SatSolver } from './solver';

export class Circuit {
  readonly always: Literal;

  constructor(readonly solver: SatSolver) {
    this.always = solver.addVariable(true);
    solver.addClause([this.always]);
  }

  /** A literal that is true exactly when one of the inputs is. The search tries it as `guess` first. */
  any(inputs: readonly Literal[], guess = false): Literal {
    if (inputs.includes(this.always)) return this.always;
    const open = inputs.filter((input) => input !== not(this.always));
    if (open.length === 0) return not(this.always);
    if (open.length === 1) return open[0];
    const gate = this.solver.addVariable(guess);
    for (const input of open) this.solver.addClause([gate, not(input)]);
    this.solver.addClause([not(gate), ...open]);
    return gate;
  }

  /** A literal that is true exactly when all the inputs are. */
  all(inputs: readonly Literal[]): Literal {
    return not(this.any(inputs.map(not)));
  }

  /** A literal that is true exactly when the expression is. */
  expression(expression: Expression, literalOf: (name: string) => Literal): Literal {
    if (typeof expression === 'string') return literalOf(expression);
    if ('not' in expression) return not(this.expression(expression.not, literalOf));
    const parts = partsOf(expression).map((part) => this.expression(part, literalOf));
    return 'all' in expression ? this.all(parts) : this.any(parts);
  }

  /** Forbids any two of the literals to be true together, with a number of clauses that grows linearly. */
  requireAtMostOne(literals: readonly Literal[]): void {
    let anyEarlier = literals[0];
    for (let index = 1; index < literals.length; index++) {
      this.solver.addClause([not(anyEarlier), not(literals[index])]);
      if (index < literals.length - 1) anyEarlier = this.any([anyEarlier, literals[index]]);
    }
  }
}

/** Equal gates are one gate. Two formulas that are nearly the same then differ only where it matters. */
export class SharingCircuit extends Circuit {
  private readonly gates = new Map<string, Literal>();

  override any(inputs: readonly Literal[], guess = false): Literal {
    return getOrCreate(this.gates, inputs.toSorted((a, b) => a - b).join(), () => super.any(inputs, guess));
  }
}
