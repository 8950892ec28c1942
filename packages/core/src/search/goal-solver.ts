// A goal as a question to the SAT solver: which instances does the state hold?
//
// The clauses say what a set of instances needs to be a state, all but the order. `schedule` then looks for an order.
// Where there is none, the reason becomes one more clause. So each solution is played by the rules before it counts.
import type { Budget } from '../budget';
import type { Goal, SearchResult } from './goal';
import type { SearchScope, Slice } from './slice';
import type { Run } from '../semantics/run';
import { performInOrder } from '../semantics/schedule';
import { explainDeadlock } from './deadlock';
import { type Literal, not, SatSolver } from './sat/solver';

export class GoalSolver {
  private readonly solver: SatSolver;
  private readonly literals = new Map<number, Literal>();
  private readonly instances: number[];
  private readonly never: Literal;
  private readonly run: Run;

  /** The slice's run must be at the start, and nothing else may use it while this solver lives. */
  constructor(
    slice: Slice,
    goal: Goal,
    private readonly scope: SearchScope,
    private readonly budget: Budget,
  ) {
    const { model } = (this.run = slice.run);
    this.solver = new SatSolver(budget);
    this.never = this.solver.addVariable();
    this.solver.addClause([not(this.never)]);
    const truth = slice.analyse([goal], scope);
    // What is outside the slice is impossible, or cannot matter to the goal. Either way it can be left undone.
    const nodes = truth === 'open' ? slice.members().sort((a, b) => a - b) : [];
    this.instances = nodes.filter((node) => node < model.size);
    for (const node of nodes) this.literals.set(node, this.solver.addVariable(scope.finished));
    for (const node of nodes) {
      if (node < model.size) this.encodeInstance(node);
      else this.encodeGate(node);
    }
    if (truth !== true) this.solver.addClause(truth ? [this.encodeGoal(goal, slice)] : []);
    // In a finished enactment, an "or" between rivals is often met whichever of them wins.
    const choices = scope.finished ? nodes.filter((node) => node >= model.size && model.isChoice(node)) : [];
    this.solver.probe(choices.map((node) => not(this.literalOf(node))));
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
      const chosen = this.instances.filter((id) => solver.isTrue(this.literalOf(id)));
      const stuck = performInOrder(run, chosen, scope.oneAtATime);
      if (stuck.size === 0) return { kind: 'found', steps: run.steps.slice() };
      // The work of a round grows with what is stuck, and the tableau must get its turn as soon.
      for (let count = 0; count < stuck.size; count++) this.budget.countNode();
      const { performed, lacking } = explainDeadlock(run, stuck, (node) => this.literals.has(node), scope.oneAtATime);
      run.undoTo(0);
      solver.addClause([...performed.map((id) => not(this.literalOf(id))), ...lacking.map((id) => this.literalOf(id))]);
    }
    return { kind: 'undecided' };
  }

  /** Rules out every further answer that has just `performed` of the instances in `among`. */
  exclude(among: readonly number[], performed: ReadonlySet<number>): void {
    this.run.undoTo(0);
    this.solver.addClause(among.map((id) => (performed.has(id) ? not(this.literalOf(id)) : this.literalOf(id))));
  }

  private literalOf(node: number): Literal {
    return this.literals.get(node) ?? (this.run.isTrue(node) ? not(this.never) : this.never);
  }

  private encodeInstance(id: number): void {
    const { model } = this.run;
    const done = this.literalOf(id);
    const needs = model.children[id].map((need) => this.literalOf(need));
    for (const need of needs) this.solver.addClause([not(done), need]);
    // Partners can both happen only in one step, which one role or a lasting dominance rules out.
    const dominators = new Set(model.lastingDominators(id));
    for (const partner of model.conflicts.partners(id)) {
      const isApart = id < partner && (this.scope.oneAtATime || model.sameRole(id, partner));
      if (isApart || dominators.has(partner)) this.solver.addClause([not(done), not(this.literalOf(partner))]);
    }
    if (!this.scope.finished) return;
    const blockers = model.conflicts.blockers(id).map((blocker) => this.literalOf(blocker));
    this.solver.addClause([done, ...needs.map(not), ...blockers]);
  }

  /** An "or" is the negation of an "and" of negations. */
  private encodeGate(node: number): void {
    const { model } = this.run;
    const sign = (literal: Literal): Literal => (model.isChoice(node) ? not(literal) : literal);
    const gate = sign(this.literalOf(node));
    const children = model.children[node].map((child) => sign(this.literalOf(child)));
    for (const child of children) this.solver.addClause([not(gate), child]);
    this.solver.addClause([gate, ...children.map(not)]);
  }

  /** A literal that implies the goal. */
  private encodeGoal(goal: Goal, slice: Slice): Literal {
    const truth = slice.truthOf(goal);
    if (truth !== 'open') return truth ? not(this.never) : this.never;
    if ('node' in goal) return goal.positive ? this.literalOf(goal.node) : not(this.literalOf(goal.node));
    const whole = this.solver.addVariable();
    const parts = goal.parts.map((part) => this.encodeGoal(part, slice));
    if (goal.kind === 'any') this.solver.addClause([not(whole), ...parts]);
    else for (const part of parts) this.solver.addClause([not(whole), part]);
    return whole;
  }
}
