// Findings for a person: the message, the source line with a caret, and the counterexample by step and role.
import {
  countOf,
  elide,
  type Enactment,
  enactmentsOf,
  type Protocol,
  sceneOf,
  stepLines,
  widthOf,
} from '@langshaw/core';
import {
  type Analysis,
  type Severity,
  severityOf,
  sortAndCap,
  type Span,
  type Status,
  summarise,
} from '@langshaw/language';
import { STANDARD_INPUT } from '../io/inputs';
import { type Style, Terminal } from '../io/terminal';
import type { Checked } from './checked';

const SEVERITY_STYLES: Record<Severity, Style> = { error: 'red', warning: 'yellow', info: 'cyan' };
const STATUS_STYLES: Partial<Record<Status, Style>> = { 'safe-and-live': 'green', inconclusive: 'yellow' };
const EXCERPT_WIDTH = 100;
const STEPS_AT_EACH_END = 20;

export function displayName(file: string): string {
  return file === STANDARD_INPUT ? '<stdin>' : file;
}

export function findingLines(out: Terminal, file: string, { analysis, verification, findings }: Checked): string[] {
  const enactments = verification && enactmentsOf(verification);
  return sortAndCap(findings).flatMap((finding) => {
    const { code, message, span, subject } = finding;
    const { line, character } = analysis.textDocument.positionAt(span.offset);
    const severity = severityOf(finding);
    const enactment = enactments?.get(subject ?? '');
    return [
      `${out.paint(`${displayName(file)}:${line + 1}:${character + 1}:`, 'bold')} ${out.paint(`${severity}[${code}]:`, SEVERITY_STYLES[severity])} ${out.paint(message)}`,
      ...excerpt(out, analysis, span, SEVERITY_STYLES[severity]),
      ...(enactment?.steps.length
        ? ['  Counterexample:', ...enactmentLines(analysis.protocol, enactment).map((text) => `    ${out.paint(text)}`)]
        : []),
      '',
    ];
  });
}

export function verdictLine(out: Terminal, file: string, { analysis, verification }: Checked): string {
  const { status, label, notes } = summarise(analysis, verification);
  return `${out.paint(displayName(file))}: ${out.paint(label, STATUS_STYLES[status] ?? 'red')}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
}

export function reportUnreadable(file: string, problem: string): void {
  const out = new Terminal(process.stderr);
  out.print([
    `${out.paint(`${displayName(file)}:`, 'bold')} ${out.paint('error[unreadable]:', 'red')} ${out.paint(problem)}`,
  ]);
}

/** For the commands whose standard output is a result. */
export function reportOnStandardError(file: string, result: Checked): void {
  const out = new Terminal(process.stderr);
  out.print(findingLines(out, file, result));
}

function enactmentLines(protocol: Protocol, { steps, decisiveSteps }: Enactment): string[] {
  return elide(
    stepLines(sceneOf(protocol, steps, { decisiveSteps }), true),
    STEPS_AT_EACH_END,
    (count) => `… ${countOf(count, 'more action')}, which --json lists`,
  );
}

/** A finding about the file as a whole has none. */
function excerpt(out: Terminal, { text, textDocument }: Analysis, span: Span, style: Style): string[] {
  if (span.end === 0) return [];
  const { line, character } = textDocument.positionAt(span.offset);
  const skipped = character > EXCERPT_WIDTH ? character - EXCERPT_WIDTH / 4 : 0;
  const before = (skipped > 0 ? '…' : '') + text.slice(span.offset - character + skipped, span.offset);
  const [rest] = text.slice(span.offset, span.offset + EXCERPT_WIDTH).split(/[\r\n]/);
  const marks = '^'.repeat(Math.max(1, widthOf(rest.slice(0, span.end - span.offset))));
  const gutter = String(line + 1).padStart(4);
  return [
    `${out.paint(`${gutter} |`, 'dim')} ${out.paint(before + rest)}`,
    `${out.paint(`${' '.repeat(gutter.length)} |`, 'dim')} ${' '.repeat(widthOf(before))}${out.paint(marks, style)}`,
  ];
}
