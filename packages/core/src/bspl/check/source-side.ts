// What the check asks of the source: whether a set of actions is one of its states, and what the BSPL never reaches.
import { namesIn } from '../../condition';
import { carriedBy, type Condition } from '../../protocol';
import type { Engine } from '../../search/engine';
import { type Goal, junction, literal } from '../../search/goal';
import type { Address } from '../../semantics/instances';
import type { Model } from '../../semantics/model';
import { Run } from '../../semantics/run';
import { performInOrder } from '../../semantics/schedule';

export type Violation =
  | { kind: 'bound-twice'; parameter: string }
  | { kind: 'nono'; actions: [string, string] }
  | { kind: 'not-in-source'; actions: string[] }
  | { kind: 'incomplete'; missing: Condition }
  | { kind: 'lost'; action: string };

/** The outcomes of the source that have just the `performed` ones among some related actions. */
export interface LostOutcome {
  performed: string[];
  omitted: string[];
}

const NODES_PER_QUESTION = 20_000;
const MAX_LOST_OUTCOMES = 50;

export class SourceSide {
  readonly model: Model;
  private readonly run: Run;

  constructor(private readonly engine: Engine) {
    this.model = engine.model;
    this.run = new Run(this.model);
  }

  /** Takes these instances as performed, until it is called again. */
  assume(ids: number[]): void {
    this.run.undoTo(0);
    this.run.perform(ids);
  }

  /** Whether the source can go on with just `ids`, and whether it then has nothing more to do `among` some instances. */
  assess(ids: number[], among: ReadonlySet<number>): Violation | 'finished' | 'unfinished' {
    const { model, run } = this;
    for (const a of ids) {
      const b = model.conflicts.partners(a).find((partner) => ids.includes(partner));
      if (b !== undefined) return { kind: 'nono', actions: [model.nameOf(a), model.nameOf(b)] };
    }
    const isReachable = performInOrder(run, ids).size === 0;
    const isFinished = isReachable && !run.allObliged().some((id) => among.has(id));
    run.undoTo(1);
    if (isReachable) return isFinished ? 'finished' : 'unfinished';
    return { kind: 'not-in-source', actions: [...run.steps[0], ...ids].map((id) => model.nameOf(id)) };
  }

  /** The bindings for which `what` must be met, after what is assumed and `ids`. */
  viewsAfter(ids: number[]): Address[] {
    const { model, run } = this;
    run.perform(ids);
    const asked = model.views.filter(({ started }) => started === undefined || run.isTrue(started));
    run.undoTo(1);
    return asked.map(({ address }) => address);
  }

  canPerformAlone(id: number): boolean {
    return this.ask(() => this.engine.makeFeasible([id], { oneAtATime: true })) !== undefined;
  }

  /** The ways to end `among` some instances that are not `kept`, where of the `earlier` ones just those assumed occur. */
  outcomesBesides(kept: number[][], among: number[], earlier: number[]): LostOutcome[] {
    const { model, run } = this;
    const otherThan = (ids: number[]): Goal =>
      junction(
        'any',
        among.map((id) => literal(id, !ids.includes(id))),
      );
    const demands = [...earlier.map((id) => literal(id, run.isTrue(id))), ...kept.map(otherThan)];
    const lost: LostOutcome[] = [];
    while (lost.length < MAX_LOST_OUTCOMES) {
      const found = this.ask(() => this.engine.finishWith(junction('all', demands.slice())))?.flat();
      if (!found) break;
      const named = (occurs: boolean): string[] =>
        among.filter((id) => found.includes(id) === occurs).map((id) => model.nameOf(id));
      lost.push({ performed: named(true), omitted: named(false) });
      demands.push(otherThan(found));
    }
    return lost;
  }

  /**
   * The actions whose presence can make a set of others reachable in the source: by meeting an "or", or by binding what
   * another could. The states before such an action must be checked too, so it never goes at once.
   */
  pivotalActions(): Set<string> {
    const { model } = this;
    const { actions, keys, sayso } = model.protocol;
    const optional = actions.flatMap(({ waits }) => waits.filter((wait) => typeof wait !== 'string').flatMap(namesIn));
    const hasRivals = (name: string): boolean =>
      model.carriersOf(name).filter((action) => model.mayBind(action, name)).length > 1;
    const shared = sayso.map(({ attribute }) => attribute).filter((name) => keys.includes(name) || hasRivals(name));
    const deciding = new Set([...optional, ...shared]);
    const pivotal = actions.filter(
      (action) =>
        deciding.has(action.name) ||
        carriedBy(action).some((name) => deciding.has(name) && model.mayBind(action, name)),
    );
    return new Set(pivotal.map(({ name }) => name));
  }

  private ask<T>(question: () => T | undefined): T | undefined {
    const { budget } = this.engine;
    budget.nodeCap = budget.nodes + NODES_PER_QUESTION;
    return question();
  }
}
