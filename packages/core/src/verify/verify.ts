// Safety, liveness and dead actions, as many small searches that share one budget. With several keys they run with one
// binding of each, then with two, and so on up to the bound.
import type { Protocol } from '../protocol';
import { Budget, DEFAULT_LIMITS, LimitReached, type Limits, withinLimits } from '../budget';
import { type Engine, engineFor, type Strategy } from '../search/engine';
import type { Bindings } from '../semantics/instances';
import { type Bound, boundOf } from '../search/bound';
import { deadActions } from './dead-actions';
import { findStuckEnactment } from './liveness';
import { SafetySearch } from './safety';
import type { DeadAction, Property, Stop, UnmetClause, UnsafePair, Verification } from './verification';

export interface VerifyOptions extends Partial<Limits> {
  /** Called a few times a second in a long run, with the result that would stand if the run ended now. */
  onProgress?: (soFar: Verification) => void;
  /** Only the verdicts matter, so no time goes into short counterexamples. */
  quick?: boolean;
  strategy?: Strategy;
}

/** Exact, and the same on every run, unless a limit is reached. `stoppedBy` then says which. */
export function verify(protocol: Protocol, options: VerifyOptions = {}): Verification {
  return new Verifier(protocol, options).run();
}

/** A search that needs more nodes than this waits until the easy ones are done, so that it hides none of them. */
const FIRST_PASS_NODES = 5000;
/** Dead actions are only a warning, and must not hold the verdicts back for long. */
const DEAD_ACTION_NODES = 200_000;
/** Each report of progress is copied to another thread, and one `nono` line can have thousands of unsafe pairs. */
const MAX_IN_PROGRESS = 200;
const BYTES_PER_EVENT = 150;

type PropertyName = 'safety' | 'liveness';

class Verifier {
  private readonly budget: Budget;
  private bound?: Bound;
  private readonly unsafe = new Map<string, UnsafePair>();
  private readonly unmet = new Map<number, UnmetClause>();
  private readonly dead: DeadAction[] = [];
  private deadComplete = false;
  /** For each property, the most bindings with which every search has ended. */
  private readonly finishedLevels: Record<PropertyName, number> = { safety: 0, liveness: 0 };
  private stoppedBy?: Stop;

  constructor(
    private readonly protocol: Protocol,
    private readonly options: VerifyOptions,
  ) {
    const { seconds = DEFAULT_LIMITS.seconds, megabytes = DEFAULT_LIMITS.megabytes, onProgress } = options;
    const report = onProgress && ((): void => onProgress(this.result('cancelled', MAX_IN_PROGRESS)));
    this.budget = new Budget({ seconds, megabytes }, report);
  }

  run(): Verification {
    this.noteLimit(() => {
      const engineWith = (bindings: Bindings): Engine =>
        engineFor(this.protocol, bindings, this.budget, this.options.strategy);
      const first = engineWith(1);
      const bound = (this.bound = boundOf(first.model, this.options.bindings));
      let level = 0;
      for (const bindings of bound.levels) {
        if (this.stoppedBy) break;
        this.budget.releasing(() => {
          const engine = ++level === 1 ? first : engineWith(bindings);
          this.checkLevel(engine, level);
          if (level === bound.highest) this.findDeadActions(engine, bound);
        });
      }
    });
    return this.result(this.stoppedBy);
  }

  /** Gives each search a short try, and then lets those that need more run to their end, safety first. */
  private checkLevel(engine: Engine, level: number): void {
    const postponed: Record<PropertyName, (() => void)[]> = { safety: [], liveness: [] };
    const finish = (property: PropertyName): void => {
      for (let search = postponed[property].shift(); search; search = postponed[property].shift()) search();
      this.finishedLevels[property] = level;
    };
    const start = (property: PropertyName, searches: Iterable<() => void>): boolean =>
      this.noteLimit(() => {
        engine.run.undoTo(0);
        for (const search of searches) if (!this.tryBriefly(search)) postponed[property].push(search);
        if (postponed[property].length === 0) finish(property);
      });
    const started = {
      liveness: start('liveness', this.clauseSearches(engine)),
      safety: start('safety', this.pairSearches(engine)),
    };
    for (const property of ['safety', 'liveness'] as const) {
      engine.run.undoTo(0);
      if (started[property]) this.noteLimit(() => finish(property));
    }
  }

  private *clauseSearches(engine: Engine): Generator<() => void> {
    for (const clause of this.protocol.what.keys()) {
      yield (): void => {
        const found = this.unmet.has(clause)
          ? undefined
          : findStuckEnactment(engine, clause, this.options.quick ?? false);
        if (!found) return;
        for (const unmet of found) if (!this.unmet.has(unmet.clause)) this.unmet.set(unmet.clause, unmet);
        this.budget.reserve(BYTES_PER_EVENT * found[0].steps.length);
      };
    }
  }

  private *pairSearches(engine: Engine): Generator<() => void> {
    const { model } = engine;
    const safety = new SafetySearch(engine);
    for (const [a, b] of safety.suspects()) {
      yield (): void => {
        const actions: [string, string] = [model.nameOf(a), model.nameOf(b)];
        const key = actions.join(' ');
        const steps = this.unsafe.has(key) ? undefined : safety.counterexample(a, b);
        if (!steps) return;
        const line = model.conflicts.constraint(...actions)?.line ?? 0;
        this.unsafe.set(key, { actions, line, steps: model.renumberedSteps(steps) });
        this.budget.reserve(BYTES_PER_EVENT * steps.length);
      };
    }
  }

  /** Whether the search has ended within its first share of nodes. */
  private tryBriefly(search: () => void): boolean {
    this.budget.tick();
    this.budget.nodeCap = this.budget.nodes + FIRST_PASS_NODES;
    const result = withinLimits(search);
    this.budget.nodeCap = Infinity;
    if (result instanceof LimitReached && result.limit !== 'nodes') throw result;
    return !(result instanceof LimitReached);
  }

  /** Whether the work has ended before a limit. */
  private noteLimit(work: () => void): boolean {
    const result = withinLimits(work);
    if (result instanceof LimitReached) this.stoppedBy ??= result.limit === 'memory' ? 'memory' : 'time';
    return !(result instanceof LimitReached);
  }

  private findDeadActions(engine: Engine, { decidesAll, highest }: Bound): void {
    engine.run.undoTo(0);
    this.budget.nodeCap = this.budget.nodes + DEAD_ACTION_NODES;
    withinLimits(() => {
      for (const reason of deadActions(engine, decidesAll ? undefined : highest)) this.dead.push(reason);
      this.deadComplete = true;
    });
  }

  private result(stop: Stop | undefined, maxViolations = Infinity): Verification {
    const { protocol, bound, finishedLevels } = this;
    const unsafe = [...this.unsafe.values()].slice(0, maxViolations).sort((a, b) => a.line - b.line);
    const unmet = [...this.unmet.values()].slice(0, maxViolations).sort((a, b) => a.clause - b.clause);
    const order = new Map(protocol.actions.map(({ name }, index) => [name, index]));
    const isUnfinished = !bound || Math.min(finishedLevels.safety, finishedLevels.liveness) < bound.highest;
    const isCut = unsafe.length < this.unsafe.size || unmet.length < this.unmet.size;
    const { nodes, branches, elapsedMs } = this.budget;
    return {
      // A name on a `nono` line that leads nowhere may hide the very pair that is unsafe.
      safety: this.property('safety', unsafe, !protocol.unknownInNono?.length),
      liveness: this.property('liveness', unmet, true),
      deadActions: this.dead.toSorted((a, b) => (order.get(a.action) ?? 0) - (order.get(b.action) ?? 0)),
      deadActionsComplete: this.deadComplete,
      ...(stop && (isUnfinished || isCut) ? { stoppedBy: stop } : {}),
      stats: { nodes, branches, ms: Math.round(elapsedMs * 100) / 100 },
    };
  }

  private property<Violation>(name: PropertyName, violations: Violation[], mayHold: boolean): Property<Violation> {
    const level = this.finishedLevels[name];
    const isDecided = this.bound?.decidesAll === true && (level === this.bound.highest || this.bound.highest === 1);
    const bindings = isDecided ? 'any' : Math.max(1, level);
    if (violations.length > 0) return { verdict: 'violated', bindings, violations };
    return { verdict: level > 0 && mayHold ? 'holds' : 'inconclusive', bindings, violations };
  }
}
