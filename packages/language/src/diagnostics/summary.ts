// All results for a text in a few words, for the status bar and the command line.
import { countOf, groupBy, keyStructureOf, listOf, type Verification } from '@langshaw/core';
import type { Analysis } from '../analysis';
import { hasErrors } from '../finding';
import { ownViolations } from './consequences';
import { type RequirementStatus, requirementStatuses } from './requirements';

export type Status =
  'verifying' | 'safe-and-live' | 'unsafe' | 'not-live' | 'unmet-requirement' | 'inconclusive' | 'has-errors';

export interface Summary {
  /** It is 'safe-and-live' only once every requirement that was read is known to hold too. */
  status: Status;
  /** "safe and live", "unsafe and not live", "safe and live, 3 requirements met", … */
  label: string;
  /** What the verdict holds for, and what it leaves out. */
  notes: string[];
}

export function summarise(analysis: Analysis, verification?: Verification): Summary {
  const requirements = requirementStatuses(analysis, verification);
  const unread = analysis.requirements.filter(({ problems }) => problems.length > 0).length;
  const notes = [
    ...(verification ? notesOn(analysis, verification) : []),
    ...(unread > 0 ? [`${countOf(unread, 'requirement was', 'requirements were')} not read`] : []),
  ];
  const { status, label } = safetyAndLiveness(analysis, verification);
  const read = requirements.filter(({ verdict }) => verdict !== 'skipped');
  if (!verification || read.length === 0) return { status, label, notes };
  const tally = tallyOf(read, requirements.length);
  return { status: status === 'safe-and-live' ? tally.status : status, label: `${label}, ${tally.label}`, notes };
}

function safetyAndLiveness(analysis: Analysis, verification?: Verification): Omit<Summary, 'notes'> {
  const summary = (status: Status, label = status.replaceAll('-', ' ')): Omit<Summary, 'notes'> => ({ status, label });
  if (!verification) return summary(analysis.verifiable ? 'verifying' : 'has-errors');
  const { safety, liveness, stoppedBy } = verification;
  const isStuck = ownViolations(analysis, liveness.violations).length > 0;
  if (safety.verdict === 'violated') return summary('unsafe', isStuck ? 'unsafe and not live' : 'unsafe');
  if (isStuck) return summary('not-live');
  if (hasErrors(analysis.findings)) return summary('has-errors');
  return summary(
    safety.verdict === 'holds' && liveness.verdict === 'holds' && !stoppedBy ? 'safe-and-live' : 'inconclusive',
  );
}

/** `total` counts those that were not read too. */
function tallyOf(read: RequirementStatus[], total: number): Omit<Summary, 'notes'> {
  const all = countOf(total, 'requirement');
  const violated = read.filter(({ verdict }) => verdict === 'violated').length;
  const undecided = read.filter(({ verdict, result }) => verdict === 'inconclusive' || result?.stoppedBy).length;
  if (read.some(({ verdict }) => verdict === 'pending')) return { status: 'verifying', label: `checking ${all}` };
  if (violated > 0) return { status: 'unmet-requirement', label: `${violated} of ${all} violated` };
  if (undecided > 0) return { status: 'inconclusive', label: `${undecided} of ${all} undecided` };
  return { status: 'safe-and-live', label: read.length < total ? `${read.length} of ${all} met` : `${all} met` };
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
  const limited =
    verification.requirements?.filter(({ verdict, bindings }) => verdict === 'holds' && bindings !== 'any') ?? [];
  const forAll = limited.filter(({ enactment }) => !enactment);
  if (forAll.length > 0) {
    const fewest = Math.min(...forAll.map(({ bindings }) => Number(bindings)));
    notes.push(`${countOf(forAll.length, 'requirement')} met for up to ${countOf(fewest, 'binding')} of each key`);
  }
  const lost = verification.requirements?.filter(({ lostInBspl }) => lostInBspl !== undefined).length ?? 0;
  if (lost > 0) notes.push(`${countOf(lost, 'requirement is', 'requirements are')} out of reach in the BSPL`);
  const ignored = findings.filter(({ code, severity }) => code === 'unknown-action' && !severity).length;
  if (ignored > 0) notes.push(`ignoring conflicts with ${countOf(ignored, 'unknown action')}`);
  if (findings.some(({ code }) => code === 'ambiguous-title')) notes.push('reading the first line as the name');
  if (!stoppedBy && !deadActionsComplete) notes.push('the search for dead actions was cut short');
  return notes;
}
