// langshaw check
import { countOf, groupBy } from '@langshaw/core';
import { severityOf, hasErrors, summarise } from '@langshaw/language';
import { Runner, type LimitFlags } from '../runner';
import { EXIT, type ExitStatus, worstStatus } from '../io/errors';
import { expand, readInput } from '../io/inputs';
import { Terminal } from '../io/terminal';
import { type Checked, checkReport, type CheckReport, unreadableReport } from '../report/checked';
import { sarifOf } from '../report/sarif';
import { findingLines, reportUnreadable, verdictLine } from '../report/text';

export interface CheckFlags extends LimitFlags {
  format: 'text' | 'json' | 'sarif';
  strict?: boolean;
}

export async function check(paths: string[], flags: CheckFlags): Promise<ExitStatus> {
  const [out, runner] = [new Terminal(process.stdout), new Runner(flags)];
  const files: (CheckReport & { file: string })[] = [];
  const outcomes: { label: string; status: ExitStatus; warnings: number }[] = [];
  for (const path of expand(paths)) {
    const { file } = path;
    const input = await readInput(path);
    if ('problem' in input) {
      outcomes.push({ label: 'unreadable', status: EXIT.misuse, warnings: 0 });
      if (flags.format === 'text') reportUnreadable(file, input.problem);
      else files.push({ file, ...unreadableReport(input.problem) });
      continue;
    }
    const result = await runner.check(file, input.text);
    const warnings = result.findings.filter(
      (finding) => severityOf(finding) === 'warning' && finding.code !== 'inconclusive',
    ).length;
    const { label } = summarise(result.analysis, result.verification);
    outcomes.push({
      label: label.replace('has errors', 'with errors'),
      status: flags.strict && warnings > 0 ? EXIT.flawed : statusOf(result),
      warnings,
    });
    if (flags.format === 'text') out.print([...findingLines(out, file, result), verdictLine(out, file, result)]);
    else files.push({ file, ...checkReport(result) });
    if (runner.interrupted) break;
  }
  if (flags.format === 'text') {
    const tally = [...groupBy(outcomes, ({ label }) => label)]
      .map(([label, { length }]) => `${length} ${label}`)
      .join(', ');
    const warnings = outcomes.reduce((sum, outcome) => sum + outcome.warnings, 0);
    out.print([
      out.paint(
        `Checked ${countOf(outcomes.length, 'file')}: ${tally}${warnings > 0 ? `; ${countOf(warnings, 'warning')}` : ''}.`,
        'bold',
      ),
    ]);
  } else {
    process.stdout.write(
      `${JSON.stringify(flags.format === 'json' ? { files } : sarifOf(files), undefined, process.stdout.isTTY ? 2 : undefined)}\n`,
    );
  }
  return runner.interrupted ? EXIT.interrupted : worstStatus(outcomes.map(({ status }) => status));
}

export function statusOf({ findings, verification }: Checked): ExitStatus {
  if (hasErrors(findings)) return EXIT.flawed;
  return verification?.stoppedBy ? EXIT.inconclusive : EXIT.fine;
}
