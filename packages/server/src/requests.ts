// Our own requests and notifications: all that the extension knows of the server beyond LSP.
import type { AuditListing, Log, Rule, VersionFile } from '@langshaw/audit';
import type { Version } from '@langshaw/agents';
import type {
  Assurance,
  FindResult,
  Flight,
  Fork,
  Hampering,
  OutcomeChanges,
  Outcomes,
  Overview,
  Scene,
  SceneOptions,
  Steps,
  TreeCounts,
  TreeOptions,
  Visibility,
  WholeTree,
} from '@langshaw/core';
import type { RequirementStatus, Summary } from '@langshaw/language';
import type { Dossier, Section } from '@langshaw/review';
import { NotificationType, type Range, RequestType, type TextEdit } from 'vscode-languageserver-protocol';

/** All that is known of one version of a text. It is sent with each set of diagnostics, from the same result. */
export interface Report extends Summary {
  uri: string;
  version: number;
  name: string;
  /** Where the protocol's name stands. */
  title: Range;
  /** Whether the text has a clear meaning, so that it can be explored and compiled. */
  verifiable: boolean;
  violations: ViolationSubject[];
  /** The `possible` requirements that hold. Each has an enactment to show. */
  witnesses: ViolationSubject[];
  /** Safety, liveness, and each requirement. */
  checks: Check[];
  /** Undefined until the text is compiled. */
  races?: RaceSubject[];
  /** The nodes explored so far, in a long verification. */
  nodes?: number;
}

/** Something that the explorer can show. Its `id` stays the same across edits. */
export interface Subject {
  id: string;
  title: string;
  range: Range;
}

export interface ViolationSubject extends Subject {
  /** Set for a violation of safety. */
  unsafePair?: [string, string];
  /** The explanation says what its enactment shows, or why it is violated. */
  requirement?: { text: string; explanation: string };
  /** The most bindings of a key that its counterexample has, for a violation of safety or liveness. */
  bindings?: number;
  hasEnactment: boolean;
}

export interface Check {
  title: string;
  range: Range;
  verdict: RequirementStatus['verdict'];
  /** Why it does not hold. */
  problems: string[];
}

export interface RaceSubject extends Subject {
  story: string;
  flights: Flight[];
  /** What the compiler did about it. */
  remedy: string;
}

export interface LinkedBspl {
  text: string;
  assurance: Assurance;
  reason: string;
  /** Names the first error in the text, where there is one that has not stopped the compiler. */
  error?: string;
  /** The lines, from 0, of each action's messages, and where the source names the action. */
  blocks: { first: number; last: number; source: Range[] }[];
  symbols: { spelling: string; kind: 'role' | 'name'; source?: Range; why?: string }[];
}

export type NewRequirement = { quantifier: 'possible' | 'never'; query: string } | { role: string; neverSees: string };

/** A problem is a sentence for the user. */
export type Answer<Value> = { version: number; value: Value } | { version: number; problem: string };

/** Each request is about an open document. */
export interface Questions {
  compile: { params: object; value: LinkedBspl };
  agents: { params: object; value: Version };
  overview: { params: { unsafePairs: [string, string][] }; value: Overview };
  /** With `earlierText`, the steps are about that text. */
  scene: { params: { violation: string } | ({ steps: Steps; earlierText?: string } & SceneOptions); value: Scene };
  fork: { params: TreeOptions & { path?: Steps }; value: Fork };
  countTree: { params: TreeOptions; value: TreeCounts };
  wholeTree: { params: TreeOptions; value: WholeTree };
  /** About a node of the paper's tableau. */
  hampering: { params: TreeOptions & { path: Steps }; value: Hampering };
  outcomes: { params: object; value: Outcomes };
  /** Since an earlier text. Null where the text is still the same. */
  changes: {
    params: { earlierText: string };
    value: { outcomes: OutcomeChanges; summary: string; sections: Section[] } | null;
  };
  /** All that a report shows. The text may have errors. */
  dossier: { params: object; value: Dossier };
  /** With `checkOnly` the query is read, and the value is null. */
  find: { params: { query: string; checkOnly?: boolean }; value: FindResult | null };
  visibility: { params: object; value: Visibility };
  /** `sources` has the text of each further version that an enactment was judged by, under the name of its file. */
  audit: {
    params: { logs: Log[]; versions?: VersionFile[] };
    value: AuditListing & { sources: Record<string, string> };
  };
  /** The line that has a rule now, from 1. Null where none has. */
  ruleLine: { params: { rule: Rule }; value: number | null };
  /** The edit that adds a requirement. */
  require: { params: NewRequirement; value: TextEdit[] };
  /** Where each action is declared. */
  locate: { params: { actions: string[] }; value: Range[] };
}

export type Question = keyof Questions;
export type ParamsOf<Name extends Question> = Questions[Name]['params'];
export type AnswerTo<Name extends Question> = Answer<Questions[Name]['value']>;

export function requestType<Name extends Question>(
  name: Name,
): RequestType<ParamsOf<Name> & { uri: string }, AnswerTo<Name>, void> {
  return new RequestType(`langshaw/${name}`);
}

export const ReportNotification = new NotificationType<Report>('langshaw/report');
/** Ends the verification of a document as inconclusive, with what it has found. */
export const CancelNotification = new NotificationType<{ uri: string }>('langshaw/cancel');
export const VerifyAgainNotification = new NotificationType<{ uri: string }>('langshaw/verifyAgain');
