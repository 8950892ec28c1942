// The two questions that everything else asks of a model: can this be reached, and can an enactment end so?
import { hasQuantifiers, type Protocol } from '../protocol';
import type { Bindings } from '../semantics/instances';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { schedule } from '../semantics/schedule';
import { GoalSolver } from './goal-solver';
import { type Bits, emptyBits, setBit } from '../util/bits';
import type { Budget } from '../budget';
import { evaluate, type Goal, junction, literal, type SearchResult } from './goal';
import { type SearchScope, Slice } from './slice';
import { Symmetry } from './symmetry';
import { Tableau } from './tableau';

/**
 * Which search answers a goal. Both are exact. Only the solver answers goals about any binding, and those of a protocol
 * with an `each` or a `one`.
 */
export type Strategy = 'both' | 'tableau' | 'solver';

export interface ReachOptions {
  forbidden?: Bits;
  oneAtATime?: boolean;
}

/** The tableau settles most goals within this many nodes, sooner than they could be encoded for the solver. */
const FIRST_TURN_NODES = 24;
/** The solver's first turn is longer: a node of it costs less, and it learns. */
const SOLVER_HEAD_START = 2000;

/** An engine for a protocol with these bindings. */
export function engineFor(protocol: Protocol, bindings: Bindings, budget: Budget, strategy?: Strategy): Engine {
  return new Engine(new Model(protocol, bindings, budget), budget, strategy);
}

/** Between questions its run is at the start. Any question may throw `LimitReached`. */
export class Engine {
  readonly run: Run;
  readonly slice: Slice;
  private readonly symmetry?: Symmetry;
  /** The solver needs a run of its own, because the tableau keeps its place between turns. */
  private solverSlice?: Slice;
  /** Where each first action is optional: that one of them is performed. No enactment is finished before that. */
  private readonly hasBegun?: Goal;

  constructor(
    readonly model: Model,
    readonly budget: Budget,
    private readonly strategy: Strategy = 'both',
  ) {
    if (hasQuantifiers(model.protocol)) this.strategy = 'solver';
    this.run = new Run(this.model);
    this.slice = new Slice(this.run);
    if (model.size > model.protocol.actions.length && this.model.keyStructure.nests)
      this.symmetry = new Symmetry(this.model);
    const openers = this.run.allFeasible();
    if (openers.length > 0 && openers.every((id) => model.isOptional(id)))
      this.hasBegun = junction(
        'any',
        openers.map((id) => literal(id)),
      );
  }

  /** An enactment that leaves only optional instances feasible, and meets the goal. The goal is about first bindings. */
  finishWith(goal: Goal): number[][] | undefined {
    return this.search(this.onceBegun(goal), { forbidden: emptyBits(this.model.size), finished: true });
  }

  /** Steps to any state, finished or not, in which the goal holds. Only the solver can look for a name to be unbound. */
  reach(goal: Goal, forbidden = emptyBits(this.model.size)): number[][] | undefined {
    return this.search(goal, { forbidden, finished: false }, 'solver');
  }

  /** Finished enactments: one for each subset of `among` that a finished enactment can have. */
  *outcomes(among: readonly number[]): Generator<number[][]> {
    const scope = { forbidden: emptyBits(this.model.size), finished: true };
    // This goal always holds. It is there to keep each of the instances in the slice.
    const eitherWay = among.map((id) => junction('any', [literal(id), literal(id, false)]));
    const goal = this.onceBegun(junction('all', eitherWay));
    const solver = new GoalSolver(new Slice(new Run(this.model)), goal, scope, this.budget);
    try {
      for (let answer = solver.solve(Infinity); answer.kind === 'found'; answer = solver.solve(Infinity)) {
        const steps = this.replayed(answer.steps, goal, scope);
        this.run.undoTo(0);
        solver.exclude(among, new Set(steps.flat()));
        yield steps;
      }
    } finally {
      this.budget.release(solver.bytes);
    }
  }

  /** Steps to a state in which all these instances are feasible. */
  makeFeasible(ids: number[], options: ReachOptions = {}): number[][] | undefined {
    const needs = ids.flatMap((id) => this.model.children[id]);
    return this.makeTrue(needs, this.ruledOutBefore(ids, options.forbidden), options.oneAtATime);
  }

  /** Steps to a state in which the action's first instance is feasible, and finds these names unbound. */
  makeFeasibleWithout(action: string, ...names: string[]): number[][] | undefined {
    const { model } = this;
    const [id] = model.instancesOf(action);
    const forbidden = emptyBits(model.size);
    for (const name of names)
      for (const carrier of model.carriersFitting(name, model.instances[id])) setBit(forbidden, carrier);
    return this.makeFeasible([id], { forbidden });
  }

  /** Steps to a state in which all these nodes are true. They are about first bindings. */
  makeTrue(nodes: number[], forbidden: Bits, oneAtATime = false): number[][] | undefined {
    const scope = { forbidden, finished: false, oneAtATime };
    const direct = this.tryDirectly(nodes, scope);
    if (direct.kind !== 'undecided') return stepsOf(direct);
    const literals = nodes.map((node) => literal(node));
    return this.search(junction('all', literals), scope);
  }

  /** As `makeFeasible`, but with no search. So finding nothing proves nothing. */
  directWayTo(id: number): number[][] | undefined {
    const direct = this.tryDirectly(this.model.children[id], { forbidden: this.ruledOutBefore([id]), finished: false });
    return stepsOf(direct);
  }

  /** What no state holds in which these instances are feasible: themselves and their blockers, added to `others`. */
  ruledOutBefore(ids: number[], others?: Bits): Bits {
    const bits = others?.slice() ?? emptyBits(this.model.size);
    for (const id of ids) {
      setBit(bits, id);
      for (const blocker of this.model.conflicts.blockers(id)) setBit(bits, blocker);
    }
    return bits;
  }

  private onceBegun(goal: Goal): Goal {
    return this.hasBegun ? junction('all', [goal, this.hasBegun]) : goal;
  }

  /** Tries the shortest way that ignores conflicts. That seldom runs into one, and then it saves the search. */
  private tryDirectly(nodes: number[], scope: SearchScope): SearchResult {
    const { slice, budget } = this;
    budget.countNode();
    slice.relax(nodes, scope);
    if (nodes.some((node) => slice.atBest(node) === false)) {
      budget.branches++;
      return { kind: 'impossible' };
    }
    const steps = this.strategy === 'both' && schedule(this.run, slice.relaxedPlan(nodes), scope.oneAtATime);
    if (!steps) return { kind: 'undecided' };
    budget.branches++;
    return { kind: 'found', steps };
  }

  /** The tableau and the solver take turns of growing length, counted in nodes, until one of them has the answer. */
  private search(goal: Goal, scope: SearchScope, strategy = this.strategy): number[][] | undefined {
    const { budget } = this;
    const tableau = new Tableau(this.slice, goal, scope, budget, this.symmetry);
    let solver: GoalSolver | undefined;
    try {
      for (let turn = FIRST_TURN_NODES; ; turn *= 2) {
        let answer: SearchResult = strategy === 'solver' ? { kind: 'undecided' } : tableau.search(budget.nodes + turn);
        if (answer.kind === 'undecided' && strategy !== 'tableau') {
          solver ??= new GoalSolver((this.solverSlice ??= new Slice(new Run(this.model))), goal, scope, budget);
          answer = solver.solve(budget.nodes + turn / 2 + (turn === FIRST_TURN_NODES ? SOLVER_HEAD_START : 0));
        }
        if (answer.kind === 'impossible') return undefined;
        if (answer.kind === 'found') return this.replayed(answer.steps, goal, scope);
      }
    } finally {
      this.run.undoTo(0);
      this.solverSlice?.run.undoTo(0);
      budget.release(tableau.bytes + (solver?.bytes ?? 0));
    }
  }

  /** Plays an answer by the rules, to its end where the scope asks for that. Throws where it does not meet the goal. */
  private replayed(steps: number[][], goal: Goal, scope: SearchScope): number[][] {
    const { run } = this;
    run.undoTo(0);
    for (const step of steps) {
      if (!run.jointlyFeasible(step)) throw new Error('the search gave a step that the rules do not allow');
      run.perform(step);
    }
    if (scope.finished && !hasQuantifiers(this.model.protocol)) run.finish();
    if (scope.finished && run.allObliged().length > 0) throw new Error('the search gave a state that is not finished');
    if (!evaluate(goal, (node) => run.isTrue(node)))
      throw new Error('the search gave a state that does not meet its goal');
    return run.steps.slice();
  }
}

function stepsOf(result: SearchResult): number[][] | undefined {
  return result.kind === 'found' ? result.steps : undefined;
}
