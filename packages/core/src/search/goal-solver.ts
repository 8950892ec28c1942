// A goal as a question to the SAT solver: which instances does the state hold?
//
// The clauses say what a set of instances needs to be a state, all but the order. `schedule` then looks for an order.
// Where there is none, the reason becomes one more clause. So each solution is played by the rules before it counts.
import type { Budget } from '../budget';
import { hasQuantifiers } from '../protocol';
import { hasBit } from '../util/bits';
import type { Goal, SearchResult } from './goal';
import type { SearchScope, Slice } from './slice';
import type { Run } from '../semantics/run';
import { performInOrder } from '../semantics/schedule';
import { explainDeadlock } from './deadlock';
import { Circuit } from './sat/circuit';
import { type Literal, not, SatSolver } from './sat/solver';
import { SourceCircuit } from './source-circuit';

export class GoalSolver {
  private readonly solver: SatSolver;
  /** For each instance, whether it is performed. */
  private readonly performed: Literal[];
  /** The nodes of the slice. */
  private readonly nodes: Set<number>;
  private readonly instances: number[];
  private readonly run: Run;

  /** The slice's run must be at the start, and nothing else may use it while this solver lives. */
  constructor(
    slice: Slice,
    goal: Goal,
    private readonly scope: SearchScope,
    private readonly budget: Budget,
  ) {
    const { model } = (this.run = slice.run);
    const solver = (this.solver = new SatSolver(budget));
    const circuit = new Circuit(solver);
    // A slice takes it that an enactment can go on to start every binding. With an `each` or a `one`, it cannot.
    const isWhole = hasQuantifiers(model.protocol);
    const truth = isWhole ? 'open' : slice.analyse([goal], scope);
    const isAllowed = (node: number): boolean => node >= model.size || !hasBit(scope.forbidden, node);
    const members = isWhole ? [...model.children.keys()].filter(isAllowed) : slice.members();
    const nodes = truth === 'open' ? members.sort((a, b) => a - b) : [];
    this.nodes = new Set(nodes);
    this.instances = nodes.filter((node) => node < model.size);
    // What is outside the slice is impossible, or cannot matter to the goal. Either way it can be left undone.
    this.performed = model.instances.map(() => not(circuit.always));
    const isObligatory = (id: number): boolean => scope.finished && !model.isOptional(id);
    for (const id of this.instances) this.performed[id] = solver.addVariable(isObligatory(id));
    const source = new SourceCircuit(model, circuit, this.performed, scope.finished);
    for (const id of this.instances) {
      for (const clause of source.clausesOf(id, scope.oneAtATime)) solver.addClause(clause);
      if (isObligatory(id)) solver.addClause((isWhole ? source.obliged(id) : source.feasible(id)).map(not));
    }
    if (truth !== true) solver.addClause(truth ? [source.meets(goal)] : []);
    // In a finished enactment, an "or" between rivals is often met whichever of them wins.
    const choices = scope.finished ? nodes.filter((node) => node >= model.size && model.isChoice(node)) : [];
    solver.probe(choices.map((node) => not(source.isTrue(node))));
  }

  get bytes(): number {
    return this.solver.bytes;
  }

  /** Looks for steps to a state in which the goal holds, until the budget has counted `maxNodes`. */
  solve(maxNodes: number): SearchResult {
    const { solver, run, scope } = this;
    while (this.budget.nodes < maxNodes) {
      const isSatisfiable = solver.solve(maxNodes);
      if (!isSatisfiable) return { kind: isSatisfiable === false ? 'impossible' : 'undecided' };
      this.budget.countNode();
      const chosen = this.instances.filter((id) => solver.isTrue(this.performed[id]));
      const stuck = performInOrder(run, chosen, scope.oneAtATime);
      if (stuck.size === 0) return { kind: 'found', steps: run.steps.slice() };
      // The work of a round grows with what is stuck, and the tableau must get its turn as soon.
      for (let count = 0; count < stuck.size; count++) this.budget.countNode();
      const { performed, lacking } = explainDeadlock(run, stuck, (node) => this.nodes.has(node), scope.oneAtATime);
      run.undoTo(0);
      solver.addClause([...performed.map((id) => not(this.performed[id])), ...lacking.map((id) => this.performed[id])]);
    }
    return { kind: 'undecided' };
  }

  /** Rules out every further answer that has just `performed` of the instances in `among`. */
  exclude(among: readonly number[], performed: ReadonlySet<number>): void {
    this.run.undoTo(0);
    this.solver.addClause(among.map((id) => (performed.has(id) ? not(this.performed[id]) : this.performed[id])));
  }
}
