// The two questions that everything else asks of a model: can this be reached, and can an enactment end so?
import type { Protocol } from '../protocol';
import type { Bindings } from '../semantics/instances';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { schedule } from '../semantics/schedule';
import { type Bits, emptyBits, setBit } from '../util/bits';
import type { Budget } from './budget';
import { type Goal, junction, literal } from './goal';
import { search } from './search';
import { Slice } from './slice';

export interface ReachOptions {
  forbidden?: Bits;
  oneAtATime?: boolean;
}

/** Between questions its run is at the start. Any question may throw `LimitReached`. */
export class Engine {
  readonly model: Model;
  readonly run: Run;
  readonly slice: Slice;

  constructor(
    protocol: Protocol,
    bindings: Bindings,
    readonly budget: Budget,
  ) {
    this.model = new Model(protocol, bindings, budget);
    this.run = new Run(this.model);
    this.slice = new Slice(this.run);
  }

  /** A finished enactment in which the goal holds. */
  finishWith(goal: Goal): number[][] | undefined {
    return search(this.slice, goal, { forbidden: emptyBits(this.model.size), finished: true }, this.budget);
  }

  /** Steps to a state in which all these instances are feasible. */
  makeFeasible(ids: number[], options: ReachOptions = {}): number[][] | undefined {
    const needs = ids.flatMap((id) => this.model.children[id]);
    return this.makeTrue(needs, this.ruledOutBefore(ids, options.forbidden), options.oneAtATime);
  }

  /** Steps to a state in which all these nodes are true. */
  makeTrue(nodes: number[], forbidden: Bits, oneAtATime = false): number[][] | undefined {
    const scope = { forbidden, finished: false, oneAtATime };
    this.budget.countNode();
    this.slice.relax(nodes, scope);
    const impossible = nodes.some((node) => this.slice.atBest(node) === false);
    // The shortest way that ignores conflicts seldom runs into one, and then it saves the search.
    const direct = impossible ? undefined : schedule(this.run, this.slice.relaxedPlan(nodes), oneAtATime);
    if (!impossible && !direct)
      return search(
        this.slice,
        junction(
          'all',
          nodes.map((node) => literal(node)),
        ),
        scope,
        this.budget,
      );
    this.budget.branches++;
    return direct;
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
}
