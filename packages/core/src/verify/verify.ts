// Safety, liveness and dead actions, as many small searches that share one budget.
import { type Reason, whyUnmet } from '../explain/obstacles';
import { type Protocol, varyingKeys } from '../protocol';
import { Budget, DEFAULT_LIMITS, LimitReached, type Limits, withinLimits } from '../search/budget';
import { Engine } from '../search/engine';
import { literal } from '../search/goal';
import { deadActions } from './dead-actions';
import { Races } from './races';
import type { Stop, UnmetClause, UnsafePair, Verdict, Verification } from './verification';

export interface VerifyOptions extends Partial<Limits> {
  /** Called a few times a second in a long run, with the result that would stand if the run ended now. */
  onProgress?: (soFar: Verification) => void;
}

/** Exact, and the same on every run, unless a limit is reached. What is undecided then is `inconclusive`. */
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
  private readonly hasVaryingKeys: boolean;
  private readonly engines: Partial<Record<1 | 2, Engine>> = {};
  private readonly unsafe = new Map<string, UnsafePair>();
  private readonly unmet: UnmetClause[] = [];
  private readonly dead: Reason[] = [];
  private deadComplete = false;
  /** Searches that have not ended, plus one until all are known. A property holds only at zero. */
  private readonly open: Record<PropertyName, number> = { safety: 1, liveness: 1 };
  private readonly postponed: { property: PropertyName; work: () => void }[] = [];
  private stoppedBy?: Stop;

  constructor(
    private readonly protocol: Protocol,
    { seconds, megabytes, onProgress }: VerifyOptions,
  ) {
    const limits = { seconds: seconds ?? DEFAULT_LIMITS.seconds, megabytes: megabytes ?? DEFAULT_LIMITS.megabytes };
    this.budget = new Budget(limits, onProgress && ((): void => onProgress(this.result('cancelled', MAX_IN_PROGRESS))));
    this.hasVaryingKeys = varyingKeys(protocol).length > 0;
  }

  run(): Verification {
    this.settle('liveness', () =>
      this.protocol.what.forEach((_, clause) => this.attempt('liveness', () => this.checkClause(clause))),
    );
    this.settle('safety', () => {
      this.checkPairs(1);
      if (this.hasVaryingKeys) this.checkPairs(2);
    });
    this.postponed.sort((a, b) => Number(b.property === 'safety') - Number(a.property === 'safety'));
    for (const { property, work } of this.postponed) this.settle(property, work);
    this.findDeadActions();
    return this.result(this.stoppedBy);
  }

  private engine(bindings: 1 | 2): Engine {
    const engine = (this.engines[bindings] ??= new Engine(this.protocol, bindings, this.budget));
    engine.run.undoTo(0);
    return engine;
  }

  /** Runs an open search to its end, or to a limit. */
  private settle(property: PropertyName, work: () => void): void {
    const outcome = withinLimits(work);
    if (outcome instanceof LimitReached) this.stoppedBy ??= outcome.limit === 'memory' ? 'memory' : 'time';
    else this.open[property]--;
  }

  /** Opens a search and gives it a first, short try. */
  private attempt(property: PropertyName, work: () => void): void {
    this.budget.tick();
    this.open[property]++;
    this.budget.nodeCap = this.budget.nodes + FIRST_PASS_NODES;
    const outcome = withinLimits(work);
    this.budget.nodeCap = Infinity;
    if (!(outcome instanceof LimitReached)) this.open[property]--;
    else if (outcome.limit === 'nodes') this.postponed.push({ property, work });
    else throw outcome;
  }

  private checkClause(clause: number): void {
    const engine = this.engine(1);
    const { model, run } = engine;
    const steps = engine.finishWith(literal(model.clauses[clause], false));
    if (!steps) return;
    for (const step of steps) run.perform(step);
    this.unmet.push({ clause, steps: model.stepsOf(steps), reasons: whyUnmet(run, clause) });
    this.budget.reserve(BYTES_PER_EVENT * steps.length);
  }

  private checkPairs(bindings: 1 | 2): void {
    const races = new Races(this.engine(bindings));
    for (const [a, b] of races.suspects()) {
      this.attempt('safety', () => {
        const { model } = this.engine(bindings);
        const actions: [string, string] = [model.nameOf(a), model.nameOf(b)];
        const key = `${actions[0]} ${actions[1]}`;
        const steps = this.unsafe.has(key) ? undefined : races.counterexample(a, b);
        if (!steps) return;
        const line = model.conflicts.constraint(...actions)?.line ?? 0;
        this.unsafe.set(key, { actions, line, steps: model.stepsOf(steps) });
        this.budget.reserve(BYTES_PER_EVENT * steps.length);
      });
    }
  }

  private findDeadActions(): void {
    this.budget.nodeCap = this.budget.nodes + DEAD_ACTION_NODES;
    withinLimits(() => {
      for (const reason of deadActions(this.engine(this.hasVaryingKeys ? 2 : 1))) this.dead.push(reason);
      this.deadComplete = true;
    });
  }

  private result(stop: Stop | undefined, max = Infinity): Verification {
    const verdict = (property: PropertyName, violations: number): Verdict => {
      if (violations > 0) return 'violated';
      // A name that leads nowhere may be the very pair that is unsafe.
      if (property === 'safety' && this.protocol.unknownInNono?.length) return 'inconclusive';
      return this.open[property] === 0 ? 'holds' : 'inconclusive';
    };
    const order = new Map(this.protocol.actions.map(({ name }, index) => [name, index]));
    const partial = this.open.safety + this.open.liveness > 0 || Math.max(this.unsafe.size, this.unmet.length) > max;
    const { nodes, branches, elapsedMs } = this.budget;
    return {
      safety: {
        verdict: verdict('safety', this.unsafe.size),
        bindings: this.hasVaryingKeys ? 2 : 'any',
        violations: [...this.unsafe.values()].slice(0, max).sort((a, b) => a.line - b.line),
      },
      liveness: {
        verdict: verdict('liveness', this.unmet.length),
        bindings: this.hasVaryingKeys ? 1 : 'any',
        violations: this.unmet.slice(0, max).sort((a, b) => a.clause - b.clause),
      },
      deadActions: this.dead.toSorted((a, b) => (order.get(a.action) ?? 0) - (order.get(b.action) ?? 0)),
      deadActionsComplete: this.deadComplete,
      ...(stop && partial ? { stoppedBy: stop } : {}),
      stats: { nodes, branches, ms: Math.round(elapsedMs * 100) / 100 },
    };
  }
}
