// langshaw sees
import {
  describeDisclosure,
  describeHiding,
  padToWidth,
  tryHiding,
  widthOf,
  type Disclosure,
  type Visibility,
} from '@langshaw/core';
import { jobOf } from '@langshaw/language';
import type { ExitStatus } from '../io/errors';
import { jsonPrinterFor, Terminal } from '../io/terminal';
import { readAndVerify } from '../read-protocol';
import { bsplOf, diagnosticsOf } from '../report/checked';
import { reportOnStandardError } from '../report/text';
import { type LimitFlags, limitsOf, Runner } from '../runner';
import { statusOf } from './check';

export interface SeesFlags extends LimitFlags {
  json?: boolean;
}

/** The exit status is that of `compile`. */
export async function sees(file: string, flags: SeesFlags): Promise<ExitStatus> {
  const result = await readAndVerify({ file }, new Runner(flags), { wantsBspl: true });
  if (typeof result === 'number') return result;
  const visibility = bsplOf(result) && tryHiding(jobOf(result.analysis, { limits: limitsOf(flags) }), result);
  const out = new Terminal(process.stdout);
  if (flags.json) {
    const diagnostics = diagnosticsOf(result.analysis, result.findings);
    jsonPrinterFor(file)({ ...visibility, diagnostics });
  } else {
    const findings = result.findings.filter(({ code }) => code !== 'needs-coordination' && code !== 'lost-outcome');
    reportOnStandardError(file, { ...result, findings });
    if (visibility) out.print([...tableLines(out, visibility), ...unusedLines(out, visibility.disclosures)]);
  }
  return statusOf(result);
}

function tableLines(out: Terminal, { roles, attributes, disclosures }: Visibility): string[] {
  if (attributes.length === 0) return ['The protocol has no attribute.'];
  const reasons = new Map(disclosures.map(({ role, attribute, reason }) => [`${role} ${attribute}`, reason]));
  const rows = [
    ['', ...roles],
    ...attributes.map((attribute) => [attribute, ...roles.map((role) => reasons.get(`${role} ${attribute}`) ?? '-')]),
  ];
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, widthOf(row[column])), 0));
  return rows.map((row, index) => {
    const paint = (cell: string, column: number): string => {
      const text = column < roles.length ? padToWidth(cell, widths[column]) : cell;
      return out.paint(text, index === 0 || column === 0 ? 'bold' : cell === 'unused' ? 'yellow' : undefined);
    };
    return row.map(paint).join('  ');
  });
}

function unusedLines(out: Terminal, disclosures: Disclosure[]): string[] {
  const lines = disclosures
    .filter(({ reason, isPurpose }) => reason === 'unused' && !isPurpose)
    .map((unused) => {
      const { role, attribute, canBeHidden } = unused;
      const advice = canBeHidden
        ? ` To forbid that${describeHiding(unused)}, add: #@ ${role} never sees ${attribute}`
        : '';
      return out.paint(`${attribute}: ${role} ${describeDisclosure(unused)}.${advice}`);
    });
  return lines.length > 0 ? ['', ...lines] : [];
}
