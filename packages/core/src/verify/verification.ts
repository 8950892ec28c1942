// What the verifier reports. Plain data, so that it can leave a worker.
import type { Reason } from '../explain/obstacles';
import type { Event, Protocol, Steps } from '../protocol';
import type { Requirement } from '../requirement';
import { countOf } from '../util/words';

export type Verdict = 'holds' | 'violated' | 'inconclusive';

export interface Verification {
  safety: Property<UnsafePair>;
  liveness: Property<UnmetClause>;
  deadActions: DeadAction[];
  /** False where a limit ended the search for dead actions. The verdicts do not depend on it. */
  deadActionsComplete: boolean;
  /** Why safety or liveness is undecided, or holds for fewer bindings than its bound. There may be more violations. */
  stoppedBy?: Stop;
  stats: { nodes: number; branches: number; ms: number };
  /** The requirements that have been decided so far. They come after safety and liveness: see `withRequirements`. */
  requirements?: RequirementResult[];
}

export interface DeadAction extends Reason {
  /** Set where keys do not nest, and the action may be able to happen with more bindings of each key than this. */
  bindings?: number;
}

/** "", or " with up to 2 bindings of each key": completes a claim that these actions can never happen. */
export function scopeOfDeath(actions: readonly DeadAction[]): string {
  const bindings = actions.find((action) => action.bindings !== undefined)?.bindings;
  return bindings === undefined ? '' : ` with up to ${countOf(bindings, 'binding')} of each key`;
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
  /** The optional actions that lead toward the clause, and that their roles decline. Left out where there are none. */
  declined?: Event[];
  /** The binding for which it is unmet, where several are in play. */
  keys?: Record<string, number>;
}

export interface RequirementResult {
  /** The requirement's line, which tells it from the others. */
  line: number;
  verdict: Verdict;
  /** As for a `Property`. */
  bindings: number | 'any';
  /** The counterexample, or the witness of a `possible`. */
  enactment?: Enactment;
  /** What the enactment shows, or why the requirement is violated, in whole sentences. */
  explanation?: string;
  /** The action whose message violates a `never sees`. */
  action?: string;
  /** For a violated `possible`: it would hold if these actions were optional. */
  obligatory?: string[];
  /** Set where it holds for a trivial reason. Completes "It holds only because …". */
  vacuity?: string;
  /** Set by the compiler, in whole sentences, where a `possible` holds of the source and not of its BSPL. */
  lostInBspl?: string;
  /** Why it is undecided, or holds for fewer bindings than its bound. */
  stoppedBy?: Stop;
}

export interface Enactment {
  steps: Steps;
  /** The steps after this many only finish it. */
  decisiveSteps?: number;
  /** The optional actions that are still feasible at its end. Left out where there are none. */
  declined?: Event[];
}

/** Anything that can have a counterexample and a repair. */
export type Violation = UnsafePair | UnmetClause | RequirementResult;

/** Adds results, or replaces those for the same lines. */
export function withRequirements(verification: Verification, results: readonly RequirementResult[]): Verification {
  if (results.length === 0) return verification;
  const byLine = new Map([...(verification.requirements ?? []), ...results].map((result) => [result.line, result]));
  return { ...verification, requirements: [...byLine.values()].sort((a, b) => a.line - b.line) };
}

export function violatedRequirements({ requirements = [] }: Protocol, verification: Verification): Requirement[] {
  const violated = verification.requirements?.filter(({ verdict }) => verdict === 'violated') ?? [];
  return requirements.filter(({ line }) => violated.some((result) => result.line === line));
}

/** The results for requirements whose check was stopped from outside. */
export function undecidedRequirements(requirements: readonly Requirement[], stoppedBy?: Stop): RequirementResult[] {
  return requirements.map(({ line }) => ({ line, verdict: 'inconclusive', bindings: 1, stoppedBy }));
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

export function violationsOf({ safety, liveness, requirements = [] }: Verification): Violation[] {
  return [
    ...safety.violations,
    ...liveness.violations,
    ...requirements.filter(({ verdict }) => verdict === 'violated'),
  ];
}

/** Names a violation or a requirement, so that a view can stay on it through most edits. */
export function subjectOf(
  subject: RequirementResult | Pick<UnsafePair, 'actions'> | Pick<UnmetClause, 'clause'>,
): string {
  if ('verdict' in subject) return `requirement ${subject.line}`;
  return 'actions' in subject ? `unsafe ${subject.actions.join(' ')}` : `unmet ${subject.clause}`;
}

/** Each counterexample and each witness, by its subject. */
export function enactmentsOf({ safety, liveness, requirements = [] }: Verification): Map<string, Enactment> {
  const violations = [...safety.violations, ...liveness.violations];
  return new Map<string, Enactment>([
    ...violations.map((violation) => [subjectOf(violation), { steps: violation.steps }] as const),
    ...requirements.flatMap((result) => (result.enactment ? [[subjectOf(result), result.enactment] as const] : [])),
  ]);
}
