// A verification as findings on the text, and in a few words.
import {
  clip,
  countOf,
  describeUnmet,
  describeUnsafe,
  groupBy,
  keyStructureOf,
  listOf,
  namesIn,
  printCondition,
  printEvent,
  type Reason,
  type Steps,
  type Stop,
  subjectOf,
  type UnmetClause,
  type UnsafePair,
  type Verification,
} from '@langshaw/core';
import type { Analysis } from '../analysis';
import { removeNode } from '../model/edits';
import { type Finding, type Fix, hasErrors, insert, type Span, spanOver } from '../finding';
import { spanOf } from '../model/declarations';
import type { Source } from '../model/source';
import { consequencesOf } from './consequences';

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
  const { safety, liveness, deadActions, stoppedBy } = verification;
  const byEnactment = groupBy(ownViolations(source, liveness.violations), ({ steps }) => JSON.stringify(steps));
  const dead = deadActions.filter(({ action }) => !consequencesOf(source).has(action));
  return [
    ...safety.violations.map((pair): Finding => new UnsafeFinding(source, pair)),
    ...[...byEnactment.values()].map((clauses) => stuckFinding(source, clauses)),
    ...dead.map((reason) => deadFinding(source, reason)),
    ...(stoppedBy ? [stoppedFinding(source, verification, stoppedBy)] : []),
  ];
}

export function summarise(analysis: Analysis, verification?: Verification): Summary {
  const { findings, verifiable } = analysis;
  const notes = verification ? notesOn(analysis, verification) : [];
  const summary = (status: Status, label = status.replaceAll('-', ' ')): Summary => ({ status, label, notes });
  if (!verification) return summary(verifiable ? 'verifying' : 'has-errors');
  const { safety, liveness, stoppedBy } = verification;
  const isStuck = ownViolations(analysis, liveness.violations).length > 0;
  if (safety.verdict === 'violated') return summary('unsafe', isStuck ? 'unsafe and not live' : 'unsafe');
  if (isStuck) return summary('not-live');
  if (hasErrors(findings)) return summary('has-errors');
  return summary(
    safety.verdict === 'holds' && liveness.verdict === 'holds' && !stoppedBy ? 'safe-and-live' : 'inconclusive',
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
    if (occurrence.section !== section) continue;
    const partner = source.symbols.named(b, 'action').find(({ node }) => node === occurrence.node);
    if (partner && (section === 'nono' || occurrence.offset < partner.offset)) return spanOver(occurrence, partner);
  }
  return titleSpan(source);
}

function notesOn({ findings, protocol }: Analysis, verification: Verification): string[] {
  const { safety, liveness, stoppedBy, deadActionsComplete } = verification;
  const notes: string[] = [];
  const bounded = Object.entries({ safe: safety, live: liveness }).filter(
    ([, { verdict, bindings }]) => verdict === 'holds' && bindings !== 'any',
  );
  for (const [bindings, properties] of groupBy(bounded, ([, property]) => Number(property.bindings))) {
    const bound = `for up to ${countOf(bindings, 'binding')} of ${listOf(keyStructureOf(protocol).varying)}`;
    const isWholeVerdict = properties.length === 2 && !stoppedBy;
    notes.push(isWholeVerdict ? bound : `${listOf(properties.map(([adjective]) => adjective))} ${bound}`);
  }
  const ignored = findings.filter(({ code, severity }) => code === 'unknown-action' && !severity).length;
  if (ignored > 0) notes.push(`ignoring conflicts with ${countOf(ignored, 'unknown action')}`);
  if (!stoppedBy && !deadActionsComplete) notes.push('the search for dead actions was cut short');
  return notes;
}

/** Less those that only follow from a static error, which has its own finding. */
function ownViolations(source: Source, violations: UnmetClause[]): UnmetClause[] {
  const isConsequence = (name: string): boolean => consequencesOf(source).has(name);
  return violations.filter(({ clause }) => !namesIn(source.protocol.what[clause]).some(isConsequence));
}

/** One `nono` line can have thousands of unsafe pairs, of which few are shown. So each is worded only when it is read. */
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
    const advice =
      'Add a nono or nogo that settles it earlier, or rank the two roles on an attribute that both actions have.';
    return `${describeUnsafe(this.pair)} ${advice}`;
  }

  get related(): Finding['related'] {
    return stepLinks(this.source, this.pair.steps);
  }
}

/** One finding for all the clauses that one enactment leaves unmet. It stands on the first that is more than a key. */
function stuckFinding(source: Source, clauses: UnmetClause[]): Finding {
  const { protocol, declared, symbols } = source;
  const keyOf = ({ clause }: UnmetClause): string | undefined =>
    protocol.keys.find((key) => key === protocol.what[clause]);
  const unmet = clauses.find((clause) => keyOf(clause) === undefined) ?? clauses[0];
  const others = clauses.filter((other) => other !== unmet);
  const quoted = others.map(({ clause }) => `"${clip(printCondition(protocol.what[clause]), 40)}"`);
  const sentences = [describeUnmet(protocol, unmet)];
  if (others.length > 0)
    sentences.push(`Then ${listOf(quoted, 'and', 3)} ${others.length > 1 ? 'stay' : 'stays'} unmet too.`);

  const key = keyOf(unmet);
  const firstUse =
    key !== undefined && keyStructureOf(protocol).varying.includes(key) ? symbols.declarationOf(key) : undefined;
  const fixes: Fix[] = [];
  if (firstUse) {
    const action = protocol.actions.find(({ keys }) => keys.includes(firstUse.name))?.name;
    const advice = `To allow an enactment with no ${key}, write "${key} key" in ${action} instead.`;
    sentences.push(`A key in "what" must be bound at least once. ${advice}`);
    const isMarked = spanOf(firstUse.node).end > firstUse.end;
    const edits = [removeNode(source, declared.clauses[unmet.clause]), insert(firstUse.end, isMarked ? '' : ' key')];
    fixes.push({ title: `Move "${key} key" to ${action}`, edits });
  }
  const alsoUnmet = others
    .slice(0, MAX_RELATED)
    .map(({ clause }) => ({ message: 'Unmet too', span: spanOf(declared.clauses[clause]) }));
  return {
    code: 'not-live',
    message: sentences.join(' '),
    span: spanOf(declared.clauses[unmet.clause]),
    related: [...stepLinks(source, unmet.steps), ...alsoUnmet],
    subject: subjectOf(unmet),
    fixes: () => fixes,
  };
}

function deadFinding(source: Source, { action, text }: Reason): Finding {
  const reason = text.startsWith(`${action} `) ? `it${text.slice(action.length)}` : text;
  return { code: 'dead-action', message: `${action} can never happen: ${reason}.`, span: actionSpan(source, action) };
}

function stoppedFinding(source: Source, verification: Verification, stop: Stop): Finding {
  const properties = ['safety', 'liveness'] as const;
  const open = properties.filter((property) => verification[property].verdict === 'inconclusive');
  const isBounded = properties.some((property) => verification[property].bindings !== 'any');
  const unknown = isBounded ? 'more bindings are undecided' : 'there may be more violations';
  const left = open.length > 0 ? `${listOf(open)} ${open.length > 1 ? 'are' : 'is'} undecided` : unknown;
  const advice = stop === 'time' || stop === 'memory' ? ' Raise the limit, or split the protocol.' : '';
  const message = `Verification ${STOPS[stop]} after ${countOf(verification.stats.nodes, 'node')}, so ${left}.${advice}`;
  return { code: 'inconclusive', message, span: titleSpan(source) };
}

function stepLinks(source: Source, steps: Steps): { message: string; span: Span }[] {
  const skipped = Math.max(0, steps.length - MAX_RELATED);
  return steps.slice(skipped).flatMap((step, index) =>
    step.map((event) => ({
      message: `Step ${skipped + index + 1}: ${event.role} performs ${printEvent(event)}`,
      span: actionSpan(source, event.action),
    })),
  );
}
