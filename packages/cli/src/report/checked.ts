// A checked file, and its form as plain data: the JSON of `check`, and what the exported functions return.
import {
  type Compiled,
  type Event,
  isFailure,
  printCondition,
  type Property,
  type Reason,
  type Results,
  type Steps,
  type Stop,
} from '@langshaw/core';
import {
  type Analysis,
  type Code,
  type Finding,
  rangeOf,
  type RequirementStatus,
  requirementStatuses,
  type Severity,
  severityOf,
  sortAndCap,
  type Span,
  summarise,
  checkedFindings,
  compiledFindings,
  withoutIgnored,
} from '@langshaw/language';

/** It has no results where an error stopped verification. */
export interface Checked extends Results {
  analysis: Analysis;
  /** Not yet capped. */
  findings: Finding[];
}

/** Lines and columns count from 1. Columns count UTF-16 code units, and the end is past the last one. */
export interface Place {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface Diagnostic extends Place {
  code: Code;
  severity: Severity;
  message: string;
}

export interface PropertyReport<Violation> {
  verdict: 'holds' | 'violated' | 'inconclusive' | 'skipped';
  /** For up to how many bindings of each key the verdict holds, or 'any'. */
  bindings?: number | 'any';
  /** That of the first violation. */
  counterexample?: { steps: Steps };
  violations?: (Violation & { steps: Steps })[];
}

export interface RequirementReport {
  /** As written after "#@". */
  text: string;
  line: number;
  /** 'skipped': it cannot be read, or the protocol has an error that stops verification. */
  verdict: 'holds' | 'violated' | 'inconclusive' | 'skipped';
  /** For up to how many bindings of each key the verdict holds, or 'any'. */
  bindings?: number | 'any';
  /** The counterexample, or the witness of a `possible`. */
  enactment?: { steps: Steps; declined?: Event[] };
  /** What the enactment shows, or why the requirement is violated. */
  reason?: string;
}

export interface CheckReport {
  /** Null where the text has no name. */
  protocol: string | null;
  diagnostics: Diagnostic[];
  safety: PropertyReport<{ actions: [string, string]; line: number }>;
  liveness: PropertyReport<{ clause: string; reasons: Reason[]; declined?: Event[] }>;
  /** In the order written. */
  requirements: RequirementReport[];
  /** What the verdicts hold for, and what they leave out. */
  notes: string[];
  stoppedBy?: Stop;
  stats: { nodes: number; branches: number; ms: number };
}

/** The compiler's hints and refusals are told only to a user who `wantsBspl`. */
export function checked(analysis: Analysis, results: Results = {}, wantsBspl = false): Checked {
  const { verification, compilation } = results;
  const findings = checkedFindings(analysis, verification);
  if (!wantsBspl || !verification || !compilation) return { analysis, ...results, findings };
  return {
    analysis,
    compilation,
    verification: isFailure(compilation) ? { ...verification, stoppedBy: compilation.stoppedBy } : verification,
    findings: [...findings, ...compiledFindings(analysis, compilation)],
  };
}

/** Undefined where a finding says why there is no BSPL. */
export function bsplOf({ compilation }: Checked): Compiled | undefined {
  return isFailure(compilation) ? undefined : compilation;
}

export function checkReport({ analysis, verification, findings }: Checked): CheckReport {
  const { protocol } = analysis;
  const head = {
    protocol: protocol.name || null,
    diagnostics: diagnosticsOf(analysis, findings),
    requirements: requirementStatuses(analysis, verification).map(requirementReport),
  };
  if (!verification) return skipped(head);
  return {
    ...head,
    safety: propertyReport(verification.safety, (pair) => pair),
    liveness: propertyReport(verification.liveness, (unmet) => ({
      ...unmet,
      clause: printCondition(protocol.what[unmet.clause]),
    })),
    notes: summarise(analysis, verification).notes,
    stoppedBy: verification.stoppedBy,
    stats: verification.stats,
  };
}

export function unreadableReport(message: string): CheckReport {
  return skipped({
    protocol: null,
    requirements: [],
    diagnostics: [{ code: 'unreadable', severity: 'error', message, line: 1, column: 1, endLine: 1, endColumn: 1 }],
  });
}

export function diagnosticsOf(analysis: Analysis, findings: readonly Finding[]): Diagnostic[] {
  return shownFindings(analysis, findings).map((finding) => ({
    code: finding.code,
    severity: severityOf(finding),
    message: finding.message,
    ...placeOf(analysis, finding.span),
  }));
}

/** Those that become diagnostics, in their order. */
export function shownFindings(analysis: Analysis, findings: readonly Finding[]): Finding[] {
  return sortAndCap(withoutIgnored(analysis, findings));
}

export function placeOf(analysis: Analysis, span: Span): Place {
  const { start, end } = rangeOf(analysis, span);
  return { line: start.line + 1, column: start.character + 1, endLine: end.line + 1, endColumn: end.character + 1 };
}

function skipped(head: Pick<CheckReport, 'protocol' | 'diagnostics' | 'requirements'>): CheckReport {
  return {
    ...head,
    safety: { verdict: 'skipped' },
    liveness: { verdict: 'skipped' },
    notes: [],
    stats: { nodes: 0, branches: 0, ms: 0 },
  };
}

function requirementReport({ text, line, verdict, result }: RequirementStatus): RequirementReport {
  const enactment = result?.enactment && { steps: result.enactment.steps, declined: result.enactment.declined };
  return {
    text,
    line,
    verdict: verdict === 'pending' ? 'inconclusive' : verdict,
    bindings: result?.bindings,
    enactment,
    reason: result?.explanation,
  };
}

function propertyReport<From extends { steps: Steps }, To>(
  { verdict, bindings, violations }: Property<From>,
  convert: (violation: From) => To & { steps: Steps },
): PropertyReport<To> {
  return violations.length === 0
    ? { verdict, bindings }
    : { verdict, bindings, counterexample: { steps: violations[0].steps }, violations: violations.map(convert) };
}
