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

/** The stable codes. `stops` marks those after which the protocol has no clear meaning, and is not verified. */
export const CODES = {
  syntax: { severity: 'error', stops: true },
  'unknown-role': { severity: 'error', stops: true },
  'duplicate-name': { severity: 'error', stops: true },
  'missing-key': { severity: 'error', stops: true },
  'disjoint-keys': { severity: 'error', stops: true },
  'duplicate-sayso': { severity: 'error', stops: true },
  'sayso-on-action': { severity: 'error', stops: true },
  'too-large': { severity: 'error', stops: true },
  unreadable: { severity: 'error', stops: true },
  'internal-error': { severity: 'error', stops: true },
  'missing-sayso': { severity: 'error', stops: false },
  'unknown-name': { severity: 'error', stops: false },
  'unknown-action': { severity: 'warning', stops: false },
  'inherited-key': { severity: 'warning', stops: false },
  'no-effect': { severity: 'warning', stops: false },
  'unsafe-nono': { severity: 'error', stops: false },
  'not-live': { severity: 'error', stops: false },
  'dead-action': { severity: 'warning', stops: false },
  inconclusive: { severity: 'warning', stops: false },
  'needs-coordination': { severity: 'info', stops: false },
  'faulty-translation': { severity: 'warning', stops: false },
  'cannot-compile': { severity: 'error', stops: false },
  'too-many-problems': { severity: 'info', stops: false },
} as const satisfies Record<string, { severity: Severity; stops: boolean }>;

export type Code = keyof typeof CODES;

export interface Finding {
  code: Code;
  message: string;
  span: Span;
  related?: { message: string; span: Span }[];
  /** Built on request, because few findings are ever mended from the light bulb. */
  fixes?: () => Fix[];
  /** The violation or race that the explorer shows for it. */
  subject?: string;
}

const MAX_FINDINGS = 100;
const SEVERITIES: Severity[] = ['error', 'warning', 'info'];

/** In the order of the text. Past the cap, the most severe stay and one more says how many do not. */
export function sortAndCap(findings: readonly Finding[]): Finding[] {
  const byPlace = (a: Finding, b: Finding): number => a.span.offset - b.span.offset;
  if (findings.length <= MAX_FINDINGS) return findings.toSorted(byPlace);
  const weight = ({ code }: Finding): number => (CODES[code].stops ? -1 : SEVERITIES.indexOf(CODES[code].severity));
  const ranked = findings.toSorted((a, b) => weight(a) - weight(b) || byPlace(a, b));
  const message = `${ranked.length - MAX_FINDINGS} more problems are not shown. Mend the ones above to see them.`;
  return [
    ...ranked.slice(0, MAX_FINDINGS).sort(byPlace),
    { code: 'too-many-problems', message, span: ranked[MAX_FINDINGS].span },
  ];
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
  return edits
    .toSorted((a, b) => a.offset - b.offset)
    .reduceRight((result, edit) => result.slice(0, edit.offset) + edit.text + result.slice(edit.end), text);
}

export function hasErrors(findings: readonly Finding[]): boolean {
  return findings.some(({ code }) => CODES[code].severity === 'error');
}
