// A formula for "this set of instances is no state of the source".
//
// That is so exactly when some of them are stuck: none of those can go first, because each waits for another of them or
// would block another. So the solver picks a stuck part. The clauses know only single steps, so it may pick a part that a
// joint step could leave. The rules then find that out, and `learnFrom` tells the solver.
import type { Run } from '../semantics/run';
import type { Circuit } from './sat/circuit';
import { type Literal, not } from './sat/solver';
import { SourceCircuit } from './source-circuit';

export class StuckPart {
  /** For each instance, whether it is in the part. */
  readonly members: Literal[];
  /** The source's rules over the instances that are performed and not stuck. */
  private readonly earlier: SourceCircuit;

  constructor(
    { model, performed }: SourceCircuit,
    private readonly circuit: Circuit,
  ) {
    const { solver } = circuit;
    this.members = performed.map(() => solver.addVariable());
    const unstuck = performed.map((done, id) => circuit.all([done, not(this.members[id])]));
    this.earlier = new SourceCircuit(model, circuit, unstuck);
    for (const { id } of model.instances) {
      solver.addClause([not(this.members[id]), performed[id]]);
      solver.addClause(this.canGoFirst([id]).map(not));
    }
  }

  /** The part in the solver's last solution. */
  chosen(): Set<number> {
    return new Set([...this.members.keys()].filter((id) => this.circuit.solver.isTrue(this.members[id])));
  }

  /** The run has performed all of `chosen` after all. No part from which its first step there can go is stuck. */
  learnFrom(run: Run, chosen: ReadonlySet<number>): void {
    const [step] = run.steps.map((all) => all.filter((id) => chosen.has(id))).filter(({ length }) => length > 0);
    this.circuit.solver.addClause(this.canGoFirst(step).map(not));
  }

  private canGoFirst(step: number[]): Literal[] {
    const { members, earlier } = this;
    const { model } = earlier;
    const victims = step.flatMap((id) => model.conflicts.victims(id)).filter((id) => !step.includes(id));
    const contested = step.flatMap((a) => step.flatMap((b) => model.outranks(a, b)));
    return [
      ...step.flatMap((id) => [members[id], ...earlier.attemptable(id)]),
      ...victims.map((id) => not(members[id])),
      ...contested.map(({ node }) => earlier.isTrue(node)),
    ];
  }
}
