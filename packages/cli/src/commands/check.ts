// langshaw check
import { setImmediate } from 'node:timers/promises';
import { countOf, groupBy } from '@langshaw/core';
import { type Finding, hasErrors, severityOf, type Status, summarise } from '@langshaw/language';
import { EXIT, type ExitStatus, worstStatus } from '../io/errors';
import { expand, type Path, readInput, STANDARD_INPUT } from '../io/inputs';
import { printError, Terminal } from '../io/terminal';
import { type Checked, checkReport, unreadableReport } from '../report/checked';
import { type FileReport, flowsOf, sarifOf } from '../report/sarif';
import { findingLines, reportUnreadable, verdictLine } from '../report/text';
import { type LimitFlags, Runner } from '../runner';

export interface CheckFlags extends LimitFlags {
  format: 'text' | 'json' | 'sarif';
  strict?: boolean;
}

/** What the last line and the exit status need to know of one file. */
interface FileSummary {
  label: string;
  status: ExitStatus;
  warnings: number;
}

/** For the last line. Any other status is counted by its label, without the part on requirements. */
const TALLY_LABELS: Partial<Record<Status, string>> = {
  'has-errors': 'with errors',
  'unmet-requirement': 'with a violated requirement',
  inconclusive: 'inconclusive',
};

export async function check(paths: string[], flags: CheckFlags): Promise<ExitStatus> {
  const [out, runner] = [new Terminal(process.stdout), new Runner(flags)];
  const files: FileReport[] = [];
  const summaries: FileSummary[] = [];
  const checkOne = async (path: Path): Promise<FileSummary> => {
    const { file } = path;
    const input = await readInput(path);
    if ('problem' in input) {
      if (flags.format === 'text') reportUnreadable(file, input.problem);
      else files.push({ file, ...unreadableReport(input.problem) });
      return { label: 'unreadable', status: EXIT.misuse, warnings: 0 };
    }
    const result = await runner.check(file, input.text);
    if (flags.format === 'text') out.print([...findingLines(out, file, result), verdictLine(out, file, result)]);
    else files.push({ file, ...checkReport(result), flows: flags.format === 'sarif' ? flowsOf(result) : undefined });
    return summaryOf(result, flags);
  };
  const all = await expand(paths);
  const checkAll = async (): Promise<void> => {
    for (const path of all) {
      // Ctrl+C is noticed only in a turn of the event loop.
      await setImmediate();
      if (runner.interrupted) return;
      summaries.push(await checkOne(path));
    }
  };
  // While standard input is awaited, Ctrl+C must end the process.
  await (paths.includes(STANDARD_INPUT) ? checkAll() : runner.catchingInterrupt(checkAll));

  if (flags.format === 'text') out.print([out.paint(tallyOf(summaries), 'bold')]);
  else {
    const report = flags.format === 'json' ? { files } : sarifOf(files);
    process.stdout.write(`${JSON.stringify(report, undefined, process.stdout.isTTY ? 2 : undefined)}\n`);
  }
  if (summaries.length < all.length)
    printError(`Stopped, with ${countOf(all.length - summaries.length, 'file')} not checked.`);
  return runner.interrupted ? EXIT.interrupted : worstStatus(summaries.map(({ status }) => status));
}

export function statusOf({ findings, verification }: Checked): ExitStatus {
  if (hasErrors(findings)) return EXIT.flawed;
  const isUndecided = verification?.requirements?.some(
    ({ verdict, stoppedBy }) => verdict === 'inconclusive' || stoppedBy,
  );
  return verification?.stoppedBy || isUndecided ? EXIT.inconclusive : EXIT.fine;
}

function summaryOf(result: Checked, { strict }: CheckFlags): FileSummary {
  const isWarning = (finding: Finding): boolean => severityOf(finding) === 'warning' && finding.code !== 'inconclusive';
  const warnings = result.findings.filter(isWarning).length;
  const { status, label: whole } = summarise(result.analysis, result.verification);
  const label = TALLY_LABELS[status] ?? whole.split(',')[0];
  return { label, warnings, status: strict && warnings > 0 ? EXIT.flawed : statusOf(result) };
}

function tallyOf(summaries: FileSummary[]): string {
  const counts = [...groupBy(summaries, ({ label }) => label)].map(([label, { length }]) => `${length} ${label}`);
  const warnings = summaries.reduce((sum, summary) => sum + summary.warnings, 0);
  const warningCount = warnings > 0 ? `; ${countOf(warnings, 'warning')}` : '';
  return `Checked ${countOf(summaries.length, 'file')}: ${counts.join(', ')}${warningCount}.`;
}
