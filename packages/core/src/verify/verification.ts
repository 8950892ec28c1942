// What the verifier reports. Plain data, so that it can leave a worker.
import type { Reason } from '../explain/obstacles';
import type { Event, Steps } from '../protocol';

export type Verdict = 'holds' | 'violated' | 'inconclusive';

export interface Verification {
  safety: Property<UnsafePair>;
  liveness: Property<UnmetClause>;
  deadActions: Reason[];
  /** False where a limit ended the search for dead actions. The verdicts do not depend on it. */
  deadActionsComplete: boolean;
  /** Why safety or liveness is undecided, or holds for fewer bindings than its bound. There may be more violations. */
  stoppedBy?: Stop;
  stats: { nodes: number; branches: number; ms: number };
}

export type Stop = 'time' | 'memory' | 'cancelled' | 'crash';

export interface Property<Violation> {
  verdict: Verdict;
  /** For up to how many bindings of each key every search has ended. 'any' where those decide all numbers. */
  bindings: number | 'any';
  violations: Violation[];
}

export interface UnsafePair {
  actions: [string, string];
  /** The first `nono` line with both. */
  line: number;
  /** Its last step performs the pair. */
  steps: Steps;
}

export interface UnmetClause {
  /** An index into `Protocol.what`. */
  clause: number;
  /** A finished enactment that leaves the clause unmet. */
  steps: Steps;
  /** Why each action that would have helped cannot happen. */
  reasons: Reason[];
  /** The last actions that block a way to the clause. After them it is lost. */
  after: Event[];
  /** The binding for which it is unmet, where several are in play. */
  keys?: Record<string, number>;
}

/** The result of a verification that was stopped before it found anything. */
export function undecided(stoppedBy: Stop): Verification {
  return {
    safety: { verdict: 'inconclusive', bindings: 1, violations: [] },
    liveness: { verdict: 'inconclusive', bindings: 1, violations: [] },
    deadActions: [],
    deadActionsComplete: false,
    stoppedBy,
    stats: { nodes: 0, branches: 0, ms: 0 },
  };
}

export function isSafeAndLive({ safety, liveness, stoppedBy }: Verification): boolean {
  return !stoppedBy && safety.verdict === 'holds' && liveness.verdict === 'holds';
}

export function violationsOf({ safety, liveness }: Verification): (UnsafePair | UnmetClause)[] {
  return [...safety.violations, ...liveness.violations];
}

/** Names a violation across edits, so that a view can stay on it. */
export function subjectOf(violation: UnsafePair | UnmetClause): string {
  return 'actions' in violation ? `unsafe ${violation.actions.join(' ')}` : `unmet ${violation.clause}`;
}
