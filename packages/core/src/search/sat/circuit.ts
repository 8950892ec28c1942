// Boolean gates on top of a SAT solver, by the Tseitin encoding.
import { type Literal, not, type SatSolver } from './solver';

export class Circuit {
  readonly always: Literal;

  constructor(readonly solver: SatSolver) {
    this.always = solver.addVariable(true);
    solver.addClause([this.always]);
  }

  /** A literal that is true exactly when one of the inputs is. */
  any(inputs: readonly Literal[]): Literal {
    if (inputs.length === 0) return not(this.always);
    if (inputs.length === 1) return inputs[0];
    const gate = this.solver.addVariable();
    for (const input of inputs) this.solver.addClause([gate, not(input)]);
    this.solver.addClause([not(gate), ...inputs]);
    return gate;
  }

  /** A literal that is true exactly when all the inputs are. */
  all(inputs: readonly Literal[]): Literal {
    return not(this.any(inputs.map(not)));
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
