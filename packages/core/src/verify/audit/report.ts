// What an audit reports, and its words.
import type { Steps } from '../../protocol';
import { clip, countOf, listOf, withEscapes } from '../../util/words';

/** In the order in which enactments are listed. */
export const STATUSES = ['violated', 'undecided', 'open', 'complete'] as const;
export type AuditStatus = (typeof STATUSES)[number];

/** The value of each key, as a log has it. */
export type KeyValues = Record<string, string | number>;

export interface LogPlace {
  log: string;
  /** From 1. */
  line: number;
}

export interface UnreadableLine extends LogPlace {
  problem: string;
}

export interface AuditedEnactment {
  /** The keys that all actions share. */
  keys: KeyValues;
  status: AuditStatus;
  reason: string;
  /** The role at fault, where the logs show one. */
  role?: string;
  /** The line of the protocol that has the broken rule, from 1. */
  protocolLine?: number;
  /** The lines that show the violation. */
  logLines?: LogPlace[];
  /** What can happen next in an open enactment. */
  next?: NextAction[];
  /** For a complete enactment that is not finished: what the roles still have to do. */
  owed?: NextAction[];
}

export interface NextAction {
  role: string;
  action: string;
  /** Its further keys, less those that it would give a fresh value. */
  keys: KeyValues;
  /** The key of which it would start a further binding. Nobody has to do that. */
  starts?: string;
  /** Its role may decline it. */
  isOptional?: true;
}

export interface AuditSummary {
  statuses: Record<AuditStatus, number>;
  /** The complete enactments by the actions that they have, most frequent first. */
  outcomes: { actions: string[]; count: number }[];
  neverHappened: string[];
  /** The roles that wrote no line, and so may have done anything. */
  unseenRoles: string[];
}

export interface AuditReport {
  enactments: AuditedEnactment[];
  unreadable: UnreadableLine[];
  summary: AuditSummary;
}

/** An enactment as the explorer shows it. */
export interface Replay extends AuditedEnactment {
  /** As much of it as the protocol allows, in one possible order. */
  steps: Steps;
  /** What to know when reading those steps, as sentences. */
  notes: string[];
}

/** The start of a report, for the editor. */
export interface AuditListing extends AuditReport {
  enactments: Replay[];
}

const MAX_OUTCOMES_TOLD = 10;

/** Any text from a log, fit to show. */
export function quote(value: string | number): string {
  return typeof value === 'number' ? String(value) : withEscapes(JSON.stringify(clip(value)));
}

/** `Order "o7" / Line 2`. */
export function printKeyValues(keys: KeyValues): string {
  return Object.entries(keys)
    .map(([key, value]) => `${key} ${quote(value)}`)
    .join(' / ');
}

export function titleOf({ keys }: AuditedEnactment): string {
  return printKeyValues(keys) || 'With no shared key';
}

export function printPlaces(places: readonly LogPlace[]): string {
  return places.map(({ log, line }) => `${withEscapes(log)}:${line}`).join(', ');
}

/** The last line has the counts by status. */
export function summaryLines({ statuses, outcomes, neverHappened, unseenRoles }: AuditSummary): string[] {
  const total = STATUSES.reduce((sum, status) => sum + statuses[status], 0);
  const counts = STATUSES.filter((status) => statuses[status] > 0).map((status) =>
    countOf(statuses[status], status, status),
  );
  return [
    ...outcomeLines(outcomes),
    ...(neverHappened.length > 0 ? [`Never happened: ${listOf(neverHappened, 'and', 20)}.`] : []),
    ...(unseenRoles.length > 0 ? [`No log is from ${listOf(unseenRoles, 'or')}, who may have acted unseen.`] : []),
    `Audited ${countOf(total, 'enactment')}${total > 0 ? `: ${counts.join(', ')}` : ''}.`,
  ];
}

/** Each outcome is told by what sets it apart. */
function outcomeLines(outcomes: AuditSummary['outcomes']): string[] {
  if (outcomes.length === 0) return [];
  const common = outcomes[0].actions.filter((action) => outcomes.every(({ actions }) => actions.includes(action)));
  const lead = `Each complete enactment has ${listOf(common, 'and', 12)}.`;
  if (outcomes.length === 1) return [lead];
  const untold = outcomes.length - MAX_OUTCOMES_TOLD;
  const told = outcomes.slice(0, MAX_OUTCOMES_TOLD).map(({ actions, count }) => {
    const own = actions.filter((action) => !common.includes(action));
    return `  ${countOf(count, 'has', 'have')} ${own.length > 0 ? listOf(own, 'and', 12) : 'nothing more'}`;
  });
  return [
    common.length > 0 ? `${lead} Beside that:` : 'Of the complete enactments:',
    ...told,
    ...(untold > 0 ? [`  … and ${countOf(untold, 'rarer outcome')}`] : []),
  ];
}
