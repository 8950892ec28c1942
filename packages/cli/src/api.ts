// What the package exports to programs. Each function is synchronous, and reports bad text as diagnostics.
import {
  type Assurance,
  auditOf,
  type AuditReport,
  compareOutcomes,
  DEFAULT_LIMITS,
  type Limits,
  type Protocol,
  runStages,
  tryHiding,
  type Visibility,
} from '@langshaw/core';
import { analyse, type Analysis, auditSubjectOf, decodeLog, jobOf, type JobSettings } from '@langshaw/language';
import { changesAsJson, changesBetween, type ChangesJson } from '@langshaw/review';
import {
  bsplOf,
  type Checked,
  checked,
  checkReport,
  type CheckReport,
  type Diagnostic,
  diagnosticsOf,
} from './report/checked';

export type { Action, AuditedEnactment, Condition, Event, Protocol, Requirement, Steps } from '@langshaw/core';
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
  const settings = { limits: validLimits(limits), wantsBspl: true };
  const [old, now] = [before, after].map((source) => check(source, settings));
  const broken = [old, now].find(({ analysis }) => !analysis.verifiable);
  if (broken) {
    const diagnostics = diagnosticsOf(broken.analysis, broken.findings);
    return { result: 'skipped', version: broken === old ? 'before' : 'after', diagnostics };
  }
  const outcomes = compareOutcomes(old.analysis.protocol, now.analysis.protocol, settings.limits);
  return changesAsJson(changesBetween(old, now, outcomes));
}

/**
 * What `langshaw audit --json` gives. `logs` has the text or the bytes of each log, by its name. Where the protocol has an
 * error that leaves it with no clear meaning, the result has only the diagnostics.
 */
export function audit(
  source: string | Parsed,
  logs: Record<string, string | Uint8Array>,
  limits: Partial<Limits> = {},
): Partial<AuditReport> & { diagnostics: Diagnostic[] } {
  const allLimits = validLimits(limits);
  const analysis = analysisOf(source);
  const diagnostics = diagnosticsOf(analysis, analysis.findings);
  if (!analysis.verifiable) return { diagnostics };
  const texts = Object.entries(logs).map(([name, log]: [string, unknown]) => {
    if (typeof log === 'string') return { name, text: log };
    if (log instanceof Uint8Array) return { name, text: decodeLog(log) };
    throw new TypeError(`Expected the log ${name} as a string or as bytes.`);
  });
  return { ...auditOf(auditSubjectOf(analysis, allLimits), texts).report(), diagnostics };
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
  const text: unknown = typeof source === 'string' ? source : (source as Partial<Parsed> | undefined)?.text;
  if (typeof text !== 'string')
    throw new TypeError('Expected the text of a protocol as a string, or the result of parse.');
  const known = typeof source === 'string' ? undefined : analyses.get(source);
  return known?.text === text ? known.analysis : analyse(text.replace(/^\uFEFF/, ''));
}
