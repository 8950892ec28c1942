// What validation, verification and compilation report about a text.

/** Offsets in UTF-16 code units. `end` is past the last one. */
export interface Span {
  offset: number;
  end: number;
}

export interface Edit extends Span {
  text: string;
}

export interface Fix {
  title: string;
  edits: Edit[];
}

export type Severity = 'error' | 'warning' | 'info';

interface CodeInfo {
  severity: Severity;
  /** After it the protocol has no clear meaning, and is not verified. */
  stops: boolean;
}

const STOPPING_ERROR: CodeInfo = { severity: 'error', stops: true };
const ERROR: CodeInfo = { severity: 'error', stops: false };
const WARNING: CodeInfo = { severity: 'warning', stops: false };
const INFO: CodeInfo = { severity: 'info', stops: false };

/** The stable codes. docs/diagnostics.md has a section for each. */
export const CODES = {
  syntax: STOPPING_ERROR,
  'unknown-role': STOPPING_ERROR,
  'duplicate-name': STOPPING_ERROR,
  'missing-key': STOPPING_ERROR,
  'disjoint-keys': STOPPING_ERROR,
  'duplicate-sayso': STOPPING_ERROR,
  'sayso-on-action': STOPPING_ERROR,
  'too-large': STOPPING_ERROR,
  'unclosed-key': STOPPING_ERROR,
  'wrong-keys': STOPPING_ERROR,
  unreadable: STOPPING_ERROR,
  'internal-error': STOPPING_ERROR,
  'missing-sayso': ERROR,
  'unknown-name': ERROR,
  'invalid-type': ERROR,
  'unknown-action': WARNING,
  'inherited-key': WARNING,
  'ambiguous-attribute': WARNING,
  'fixed-value': WARNING,
  'vacuous-what': WARNING,
  'no-effect': WARNING,
  'ambiguous-title': WARNING,
  'early-action': INFO,
  'some-binding': INFO,
  'control-character': INFO,
  'unknown-ignore': INFO,
  'unused-ignore': INFO,
  'unsafe-nono': ERROR,
  'not-live': ERROR,
  'dead-action': WARNING,
  'unmet-requirement': ERROR,
  'unread-requirement': ERROR,
  'vacuous-requirement': WARNING,
  inconclusive: WARNING,
  'needs-coordination': INFO,
  'lost-outcome': INFO,
  'faulty-translation': WARNING,
  'cannot-compile': ERROR,
  'too-many-problems': INFO,
};

export type Code = keyof typeof CODES;

export interface Finding {
  code: Code;
  /** Where it is not the code's own. Read it with `severityOf`. */
  severity?: Severity;
  message: string;
  span: Span;
  related?: { message: string; span: Span }[];
  /** Built on request, because few findings are ever mended. Offer only those that `safeFixes` passes. */
  fixes?: () => Fix[];
  /** The violation, requirement or race that the explorer shows for it. */
  subject?: string;
}

export const NO_COMPOSITION = 'Langshaw has no composition: one protocol cannot use another.';

const MAX_FINDINGS = 100;
const SEVERITIES: Severity[] = ['error', 'warning', 'info'];

export function severityOf({ code, severity }: Finding): Severity {
  return severity ?? CODES[code].severity;
}

export function hasErrors(findings: readonly Finding[]): boolean {
  return findings.some((finding) => severityOf(finding) === 'error');
}

/** In the order of the text. Past the cap, the most severe stay and one more says how many do not. */
export function sortAndCap(findings: readonly Finding[]): Finding[] {
  const byPlace = (a: Finding, b: Finding): number => a.span.offset - b.span.offset;
  if (findings.length <= MAX_FINDINGS) return findings.toSorted(byPlace);
  const rank = (finding: Finding): number => (CODES[finding.code].stops ? -1 : SEVERITIES.indexOf(severityOf(finding)));
  const ranked = findings.toSorted((a, b) => rank(a) - rank(b) || byPlace(a, b));
  const shown = ranked.slice(0, MAX_FINDINGS).sort(byPlace);
  const message = `${ranked.length - MAX_FINDINGS} more problems are not shown. Mend the ones above to see them.`;
  return [...shown, { code: 'too-many-problems', message, span: ranked[MAX_FINDINGS].span }];
}

export function spanOver(first: Span, last: Span): Span {
  return { offset: Math.min(first.offset, last.offset), end: Math.max(first.end, last.end) };
}

export function replace({ offset, end }: Span, text: string): Edit {
  return { offset, end, text };
}

export function insert(offset: number, text: string): Edit {
  return { offset, end: offset, text };
}

/** The edits must not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const pieces: string[] = [];
  let next = 0;
  for (const edit of edits.toSorted((a, b) => a.offset - b.offset)) {
    pieces.push(text.slice(next, edit.offset), edit.text);
    next = edit.end;
  }
  return pieces.join('') + text.slice(next);
}
