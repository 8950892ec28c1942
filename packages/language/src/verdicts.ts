// A verification as findings on the text, and in a few words.
import {
  countOf,
  describeUnmet,
  describeUnsafe,
  listOf,
  namesIn,
  printEvent,
  type Steps,
  type Stop,
  subjectOf,
  type UnmetClause,
  type UnsafePair,
  type Verification,
} from '@langshaw/core';
import type { Analysis } from './analysis';
import type { Source } from './model/source';
import { consequencesOf } from './validation/consequences';
import { type Finding, hasErrors, type Span, spanOver } from './finding';
import { spanOf } from './model/declarations';

export type Status = 'verifying' | 'safe-and-live' | 'unsafe' | 'not-live' | 'inconclusive' | 'has-errors';

export interface Summary {
  status: Status;
  /** "safe and live", "unsafe and not live", … */
  label: string;
  /** What the verdict holds for, and what it leaves out. */
  notes: string[];
}

const MAX_RELATED = 20;
const STOPS: Record<Stop, string> = {
  time: 'reached its time limit',
  memory: 'reached its memory limit',
  cancelled: 'was cancelled',
  crash: 'stopped unexpectedly',
};

export function verdictFindings(source: Source, verification: Verification): Finding[] {
  const { safety, liveness, deadActions, stoppedBy, stats } = verification;
  const findings = safety.violations.map((pair): Finding => new UnsafeFinding(source, pair));
  for (const clause of ownViolations(source, liveness.violations)) findings.push(unmetFinding(source, clause));
  for (const { action, text } of deadActions) {
    if (consequencesOf(source).has(action)) continue;
    findings.push({
      code: 'dead-action',
      message: `${action} can never happen: ${text.replace(`${action} `, (start, at) => (at === 0 ? 'it ' : start))}.`,
      span: actionSpan(source, action),
    });
  }
  if (stoppedBy) {
    const open = (['safety', 'liveness'] as const).filter(
      (property) => verification[property].verdict === 'inconclusive',
    );
    const left =
      open.length > 0 ? `${listOf(open)} ${open.length > 1 ? 'are' : 'is'} undecided` : 'there may be more violations';
    const advice = stoppedBy === 'time' || stoppedBy === 'memory' ? ' Raise the limit, or split the protocol.' : '';
    findings.push({
      code: 'inconclusive',
      message: `Verification ${STOPS[stoppedBy]} after ${countOf(stats.nodes, 'node')}, so ${left}.${advice}`,
      span: titleSpan(source),
    });
  }
  return findings;
}

export function summarise(analysis: Analysis, verification?: Verification): Summary {
  const { findings, verifiable } = analysis;
  if (!verification)
    return verifiable
      ? { status: 'verifying', label: 'verifying', notes: [] }
      : { status: 'has-errors', label: 'has errors', notes: [] };
  const { safety, liveness } = verification;
  const ignored = findings.filter(({ code, severity }) => code === 'unknown-action' && !severity).length;
  const isStuck = ownViolations(analysis, liveness.violations).length > 0;
  const notes = [
    ...(safety.bindings === 'any' ? [] : ['safety for up to two bindings of each key, liveness for one']),
    ...(ignored > 0 ? [`ignoring conflicts with ${countOf(ignored, 'unknown action')}`] : []),
    ...(verification.stoppedBy || verification.deadActionsComplete
      ? []
      : ['the search for dead actions was cut short']),
  ];
  if (safety.verdict === 'violated')
    return { status: 'unsafe', label: isStuck ? 'unsafe and not live' : 'unsafe', notes };
  if (isStuck) return { status: 'not-live', label: 'not live', notes };
  if (hasErrors(findings)) return { status: 'has-errors', label: 'has errors', notes };
  if (safety.verdict === 'holds' && liveness.verdict === 'holds')
    return { status: 'safe-and-live', label: 'safe and live', notes };
  return { status: 'inconclusive', label: 'inconclusive', notes };
}

/** Less those that only follow from a static error, which has its own finding. */
function ownViolations(source: Source, violations: UnmetClause[]): UnmetClause[] {
  const consequences = consequencesOf(source);
  return violations.filter(
    ({ clause }) => !namesIn(source.protocol.what[clause]).some((name) => consequences.has(name)),
  );
}

export function titleSpan({ syntax }: Source): Span {
  return syntax.title ?? { offset: 0, end: 0 };
}

export function actionSpan(source: Source, action: string): Span {
  return source.symbols.declarationOf(action, 'action') ?? titleSpan(source);
}

/** From one action to the other, on the first `nono` or `nogo` line that has both. */
export function conflictSpan(source: Source, [a, b]: readonly string[], section: 'nono' | 'nogo'): Span {
  for (const occurrence of source.symbols.named(a, 'action')) {
    const partner =
      occurrence.section === section && source.symbols.named(b, 'action').find(({ node }) => node === occurrence.node);
    if (partner && (section === 'nono' || occurrence.offset < partner.offset)) return spanOver(occurrence, partner);
  }
  return titleSpan(source);
}

/** One `nono` line can have thousands of unsafe pairs, of which few are shown. So each is told only when it is read. */
class UnsafeFinding implements Finding {
  readonly code = 'unsafe-nono';
  readonly span: Span;
  readonly subject: string;

  constructor(
    private readonly source: Source,
    private readonly pair: UnsafePair,
  ) {
    this.span = conflictSpan(source, pair.actions, 'nono');
    this.subject = subjectOf(pair);
  }

  get message(): string {
    return `${describeUnsafe(this.pair)} Add a nono or nogo that settles it earlier, or rank the two roles on an attribute that both actions have.`;
  }

  get related(): Finding['related'] {
    return stepLinks(this.source, this.pair.steps);
  }
}

function unmetFinding(source: Source, unmet: UnmetClause): Finding {
  const span = spanOf(source.declared.clauses[unmet.clause]);
  return {
    code: 'not-live',
    message: describeUnmet(source.protocol, unmet),
    span,
    related: stepLinks(source, unmet.steps),
    subject: subjectOf(unmet),
  };
}

function stepLinks(source: Source, steps: Steps): Finding['related'] {
  const skipped = Math.max(0, steps.length - MAX_RELATED);
  return steps.slice(skipped).flatMap((step, index) =>
    step.map((event) => ({
      message: `Step ${skipped + index + 1}: ${event.role} performs ${printEvent(event)}`,
      span: actionSpan(source, event.action),
    })),
  );
}
