// What the package exports to programs. Each function is synchronous, and reports bad text as diagnostics.
import { auditOf, subjectsOf, type AuditReport, type Log } from '@langshaw/audit';
import {
  DEFAULT_LIMITS,
  isFailure,
  runHere,
  runStages,
  tryHiding,
  type Assurance,
  type Limits,
  type Protocol,
  type Visibility,
} from '@langshaw/core';
import { analyse, type Analysis, jobOf, type JobSettings } from '@langshaw/language';
import { changesAsJson, compareTexts, type ChangesJson } from '@langshaw/review';
import {
  bsplOf,
  type Checked,
  checked,
  checkReport,
  type CheckReport,
  type Diagnostic,
  diagnosticsOf,
} from './report/checked';

export type { AuditedEnactment } from '@langshaw/audit';
export type { Action, Condition, Event, Protocol, Requirement, Steps } from '@langshaw/core';
export type { Assurance, AuditReport, ChangesJson as DiffReport, CheckReport, Diagnostic, Limits, Visibility };

export interface Parsed {
  text: string;
  /** Undefined where an error leaves the text with no clear meaning. */
  protocol?: Protocol;
  /** The static ones. */
  diagnostics: Diagnostic[];
}

export interface CompileOptions extends Partial<Limits> {
  /** The paper's translation alone, with no handshakes. */
  direct?: boolean;
  /** For the first line of the output. */
  sourceName?: string;
}

export interface CompileReport extends CheckReport {
  /** Undefined where a diagnostic says why there is none. */
  bspl?: string;
  assurance?: Assurance;
  /** Which role learns which value. It is worked out when it is first read, because that compiles once for each unused value. */
  visibility?: Visibility;
}

export interface AuditOptions extends Partial<Limits> {
  /** Further versions, each under its name: the text of a protocol, or that of a generated project's protocol.json. */
  also?: Record<string, string | Parsed>;
}

export interface AuditResult extends Partial<Omit<AuditReport, 'unreadable'>> {
  /** A log or a version cannot be read at all. It is then the one item of `unreadable`, and has no `line`. */
  result?: 'skipped';
  unreadable?: { log: string; line?: number; problem: string }[];
  diagnostics: Diagnostic[];
}

/** So that `verify` and `compile` need not parse again. A copy of a `Parsed` still works, by its text. */
const analyses = new WeakMap<Parsed, { text: string; analysis: Analysis }>();

export function parse(text: string): Parsed {
  const analysis = analysisOf(text);
  // The caller may change its protocol, which must not change what is verified.
  const protocol = analysis.verifiable ? structuredClone(analysis.protocol) : undefined;
  const parsed = { text, protocol, diagnostics: diagnosticsOf(analysis, analysis.findings) };
  analyses.set(parsed, { text, analysis });
  return parsed;
}

/** What `langshaw check --json` gives for one file. */
export function verify(source: string | Parsed, limits: Partial<Limits> = {}): CheckReport {
  return checkReport(check(source, { limits: validLimits(limits) }));
}

/** Verifies too. A flawed source gets the direct translation, with the assurance 'not-guaranteed'. */
export function compile(source: string | Parsed, options: CompileOptions = {}): CompileReport {
  const { sourceName, direct = false } = options;
  const settings = { sourceName, direct, limits: validLimits(options), wantsBspl: true };
  const result = check(source, settings);
  const { text: bspl, assurance } = bsplOf(result) ?? {};
  let visibility: Visibility | undefined;
  return {
    ...checkReport(result),
    bspl,
    assurance,
    get visibility(): Visibility | undefined {
      return (visibility ??= bsplOf(result) && tryHiding(jobOf(result.analysis, settings), result));
    },
    set visibility(value: Visibility | undefined) {
      visibility = value;
    },
  };
}

/**
 * What `langshaw diff --json` gives. Where a version has an error that leaves it with no clear meaning, the result is
 * 'skipped', with the diagnostics of that version.
 */
export function diff(
  before: string | Parsed,
  after: string | Parsed,
  limits: Partial<Limits> = {},
): ChangesJson | { result: 'skipped'; version: 'before' | 'after'; diagnostics: Diagnostic[] } {
  const texts = { before: { analysis: analysisOf(before) }, after: { analysis: analysisOf(after) } };
  const changes = runHere(compareTexts(texts.before, texts.after, validLimits(limits)));
  if (!isFailure(changes)) return changesAsJson(changes);
  const { analysis } = texts[changes.version];
  return {
    result: 'skipped',
    version: changes.version,
    diagnostics: diagnosticsOf(analysis, checked(analysis).findings),
  };
}

/**
 * What `langshaw audit --json` gives. `logs` has the text or the bytes of each log, by its name. Where the protocol has an
 * error that leaves it with no clear meaning, the result has only the diagnostics.
 */
export function audit(
  source: string | Parsed,
  logs: Record<string, string | Uint8Array>,
  options: AuditOptions = {},
): AuditResult {
  const limits = validLimits(options);
  const analysis = analysisOf(source);
  const diagnostics = diagnosticsOf(analysis, analysis.findings);
  if (!analysis.verifiable) return { diagnostics };
  const files = Object.entries(options.also ?? {}).map(([name, given]) => ({ name, text: textOf(given) }));
  const subjects = subjectsOf(analysis, files, limits);
  const read = isFailure(subjects) ? subjects : auditOf(subjects, Object.entries(logs).map(validLog));
  return isFailure(read) ? { result: 'skipped', unreadable: [read], diagnostics } : { ...read.report(), diagnostics };
}

function validLog([name, text]: [string, unknown]): Log {
  if (typeof text === 'string' || text instanceof Uint8Array) return { name, text };
  throw new TypeError(`Expected the log ${name} as a string or as bytes.`);
}

/** Fills in the defaults. Throws where a limit makes no sense. */
function validLimits(limits: Partial<Limits>): Limits {
  const { seconds = DEFAULT_LIMITS.seconds, megabytes = DEFAULT_LIMITS.megabytes, bindings } = limits;
  if (bindings !== undefined && !(Number.isInteger(bindings) && bindings > 0))
    throw new RangeError('The bindings must be a whole number above 0.');
  if (!(seconds > 0 && megabytes > 0)) throw new RangeError('A limit must be a number above 0.');
  return { seconds, megabytes, bindings };
}

function check(source: string | Parsed, settings: JobSettings): Checked {
  const analysis = analysisOf(source);
  return checked(analysis, analysis.verifiable ? runStages(jobOf(analysis, settings)) : {}, settings.wantsBspl);
}

function analysisOf(source: string | Parsed): Analysis {
  const text = textOf(source);
  const known = typeof source === 'string' ? undefined : analyses.get(source);
  return known?.text === text ? known.analysis : analyse(text.replace(/^\uFEFF/, ''));
}

function textOf(source: string | Parsed): string {
  const text: unknown = typeof source === 'string' ? source : (source as Partial<Parsed> | undefined)?.text;
  if (typeof text === 'string') return text;
  throw new TypeError('Expected the text of a protocol as a string, or the result of parse.');
}
