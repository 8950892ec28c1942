// What an audit reports, and how it shows text from a log.
import { clip, type Event, type Steps, withEscapes } from '@langshaw/core';
import type { Rule } from './rule';

/** In the order in which enactments are listed. */
export const STATUSES = ['violated', 'undecided', 'open', 'abandoned', 'complete'] as const;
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

/** A log, or a further version, that cannot be read at all. */
export interface UnreadableLog {
  log: string;
  problem: string;
}

/** A role's claim that a peer sent a message that broke the protocol. It refused the message, so no action happened. */
export interface Complaint extends LogPlace {
  role: string;
  party?: string;
  peer?: string;
  action?: string;
  keys: KeyValues;
  reason: string;
}

export interface AuditedEnactment extends Assessment {
  /** The keys that all actions share. */
  keys: KeyValues;
  /** The party in each role, where the logs name a party or a version. */
  parties?: Record<string, string>;
  /** The one version that its lines name. */
  version?: string;
  /** The party at fault. It is there where `role` and `parties` are. */
  party?: string;
}

export interface Assessment {
  status: AuditStatus;
  reason: string;
  /** The role at fault, where the logs show one. */
  role?: string;
  /** The line of the protocol that has the broken rule, from 1. */
  protocolLine?: number;
  /** The further version that has that line. Undefined for the first. */
  protocolFile?: string;
  /** The lines that show the violation, or those that leave it undecided because they cannot be read. */
  logLines?: LogPlace[];
  /** What can happen next in an open enactment. */
  next?: NextAction[];
  /** For a complete enactment that is not finished: what the roles still have to do. */
  owed?: NextAction[];
  /** For an open enactment whose lines have times: the latest time of an action, in ISO 8601. */
  since?: string;
  /** From then to the latest time in the logs. */
  waitedSeconds?: number;
  /** The party that abandoned it. */
  abandonedBy?: string;
  unconfirmed?: UnconfirmedAction[];
}

/** An action that was heard of, and that the log of its own role lacks. It counts as having happened. */
export interface UnconfirmedAction {
  role: string;
  action: string;
  /** Its further keys. */
  keys: KeyValues;
  heardBy: string[];
  logLines: LogPlace[];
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
  /** The parties that wrote no line, in the other roles. */
  unseenParties: { role: string; party: string }[];
  /** The roles that wrote lines, and that no version has. */
  unknownRoles: string[];
  /** The events that name an action, and that the audit does not know. */
  unknownEvents: string[];
  /** Those that the logs name, and whose text the audit was not given. */
  missingVersions: string[];
}

export interface AuditReport {
  enactments: AuditedEnactment[];
  unreadable: UnreadableLine[];
  complaints: Complaint[];
  summary: AuditSummary;
}

/** An enactment as the explorer shows it. */
export interface Replay extends AuditedEnactment {
  /** As much of it as the protocol allows, in one possible order. */
  steps: Steps;
  /** What to know when reading those steps, as sentences. */
  notes: string[];
  /** The actions that break the rule. The steps may lack them. */
  offending: Event[];
  rule?: Rule;
  /** The name of the further version that the steps are about. Undefined for the first. */
  versionName?: string;
}

/** The start of a report, for the editor. */
export interface AuditListing extends AuditReport {
  enactments: Replay[];
}

/** Any text from a log, fit to show. */
export function quote(value: string | number, maxLength?: number): string {
  return typeof value === 'number' ? String(value) : withEscapes(JSON.stringify(clip(value, maxLength)));
}

/** `Order "o7" / Line 2`. */
export function printKeyValues(keys: KeyValues): string {
  return Object.entries(keys)
    .map(([key, value]) => `${withEscapes(clip(key))} ${quote(value)}`)
    .join(' / ');
}

/** What does not look like a name is quoted. */
export function asName(text: string): string {
  return /^[\p{L}\p{N}_@-]{1,80}$/u.test(text) ? text : quote(text);
}

/** `ann as Buyer`, or `Buyer` for the party of that name. */
export function printParty(role: string, party: string): string {
  return party === role ? asName(role) : `${asName(party)} as ${asName(role)}`;
}
