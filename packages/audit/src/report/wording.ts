// The words for what an audit reports beside its verdicts.
import { countOf, listOf, withEscapes } from '@langshaw/core';
import {
  asName,
  type AuditedEnactment,
  type AuditSummary,
  type Complaint,
  type LogPlace,
  printKeyValues,
  printParty,
  quote,
  STATUSES,
  type UnconfirmedAction,
} from './report';

const MAX_OUTCOMES_TOLD = 10;
const MAX_REASON_LENGTH = 300;
const UNITS: [name: string, seconds: number][] = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
];

/** `ID "17"`, or `ID "17" with ann as Buyer`. */
export function titleOf({ keys, parties = {} }: AuditedEnactment): string {
  const named = Object.entries(parties).filter(([role, party]) => party !== role);
  const title = printKeyValues(keys) || 'With no shared key';
  return named.length > 0 ? `${title} with ${listOf(named.map(([role, party]) => printParty(role, party)))}` : title;
}

/** Who is at fault, where the logs show that. */
export function culpritOf({ role, party }: AuditedEnactment): string | undefined {
  return role === undefined || party === undefined || party === role ? role : printParty(role, party);
}

/** How long an open enactment has waited, where its lines have times. `now` is in milliseconds since 1970. */
export function describeWait({ since, waitedSeconds }: AuditedEnactment, now: number): string | undefined {
  if (since === undefined || waitedSeconds === undefined) return undefined;
  const byNow = (now - Date.parse(since)) / 1000;
  const later = byNow > waitedSeconds ? `, and ${durationOf(byNow)} by now` : '';
  return `${durationOf(waitedSeconds)} when the logs end${later}, since ${since.replace(/\.\d+/, '')}`;
}

export function describeUnconfirmed({ role, action, keys, heardBy }: UnconfirmedAction): string {
  const label = [action, printKeyValues(keys)].filter(Boolean).join(' for ');
  return `${listOf(heardBy.map(asName))} heard of ${label}, but the log of ${role} lacks it.`;
}

export function describeComplaint({ role, party = role, peer, action, keys, reason }: Complaint): string {
  const parts = [
    `${printParty(role, party)} says that it refused a message`,
    peer === undefined ? '' : ` from ${asName(peer)}`,
    action === undefined ? '' : ` about ${asName(action)}`,
    Object.keys(keys).length === 0 ? '' : ` in ${printKeyValues(keys)}`,
    reason === '' ? '' : `: ${quote(reason, MAX_REASON_LENGTH)}`,
  ];
  return `${parts.join('')}.`;
}

export function printPlaces(places: readonly LogPlace[]): string {
  return places.map(({ log, line }) => `${withEscapes(log)}:${line}`).join(', ');
}

/** The last line has the counts by status. */
export function summaryLines(summary: AuditSummary): string[] {
  const { statuses, neverHappened, unknownRoles, unknownEvents, missingVersions } = summary;
  const total = STATUSES.reduce((sum, status) => sum + statuses[status], 0);
  const counts = STATUSES.filter((status) => statuses[status] > 0).map((status) =>
    countOf(statuses[status], status, status),
  );
  const unseen = [...summary.unseenRoles, ...summary.unseenParties.map(({ role, party }) => printParty(role, party))];
  const [roles, events] = [unknownRoles, unknownEvents].map((names) => names.map((name) => quote(name)));
  const remarks = [
    neverHappened.length > 0 && `Never happened: ${listOf(neverHappened, 'and', 20)}.`,
    unseen.length > 0 && `No log is from ${listOf(unseen, 'or')}, who may have acted unseen.`,
    roles.length > 0 && `Some lines are from ${listOf(roles)}, but the protocol has no such role.`,
    events.length > 0 &&
      `Lines with the event ${listOf(events, 'or')} name an action, but only "performs" and "hears" count.`,
    missingVersions.length > 0 && `The audit needs the text of version ${listOf(missingVersions.map(asName))}.`,
  ];
  return [
    ...outcomeLines(summary.outcomes),
    ...remarks.filter((remark) => remark !== false),
    `Audited ${countOf(total, 'enactment')}${total > 0 ? `: ${counts.join(', ')}` : ''}.`,
  ];
}

/** Rounded down, in the largest unit of which there are at least two. */
function durationOf(seconds: number): string {
  const [unit, length] = UNITS.find(([, length]) => seconds >= 2 * length) ?? ['second', 1];
  return countOf(Math.floor(seconds / length), unit);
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
