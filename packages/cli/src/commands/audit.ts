// langshaw audit
import { createReadStream } from 'node:fs';
import {
  Audit,
  type AuditedEnactment,
  type AuditReport,
  type AuditStatus,
  countOf,
  printPlaces,
  summaryLines,
  titleOf,
  uniqueBy,
  type UnreadableLine,
} from '@langshaw/core';
import { auditSubjectOf, LogDecoder } from '@langshaw/language';
import { causeOf, EXIT, type ExitStatus } from '../io/errors';
import { identityOf, STANDARD_INPUT } from '../io/inputs';
import { jsonPrinterFor, printError, type Style, Terminal } from '../io/terminal';
import { readProtocol } from '../read-protocol';
import { reportUnreadable } from '../report/text';
import { type LimitFlags, limitsOf } from '../runner';

export interface AuditFlags extends LimitFlags {
  json?: boolean;
}

const STYLES: Record<AuditStatus, Style> = { violated: 'red', undecided: 'yellow', open: 'cyan', complete: 'green' };
const MAX_LINE_BYTES = 64 * 2 ** 20;
const MAX_UNREADABLE_TOLD = 50;
const MAX_PLACES_TOLD = 8;
const PROGRESS_INTERVAL_MS = 100;
/** A report can be too large to be one string, so it is written in batches of this many enactments. */
const BATCH = 2000;

export async function audit(file: string, logs: string[], flags: AuditFlags): Promise<ExitStatus> {
  if (file === STANDARD_INPUT && logs.includes(STANDARD_INPUT)) {
    printError('Standard input can be the protocol or a log, but not both.');
    return EXIT.misuse;
  }
  const printJson = jsonPrinterFor(file);
  const read = await readProtocol(file, flags.json ? printJson : undefined);
  if (typeof read === 'number') return read;
  const work = new Audit(auditSubjectOf(read.analysis, limitsOf(flags)));
  const progress = new Progress();
  for (const log of uniqueBy(logs, identityOf)) {
    const problem = await readLog(log, work.reader(log), progress);
    if (problem === undefined) continue;
    // Without this log, the others could seem to show a fault that is none.
    progress.clear();
    if (flags.json) printJson({ result: 'skipped', unreadable: [{ log, problem }], diagnostics: read.diagnostics });
    else reportUnreadable(log, problem);
    return EXIT.misuse;
  }
  const report = work.report((done, total) => progress.show(() => `Decided ${done} of ${countOf(total, 'enactment')}`));
  progress.clear();
  if (flags.json) await writeJson({ file, diagnostics: read.diagnostics }, report);
  else await writeText(file, report);
  return statusOf(report);
}

/** Returns the problem where the log as a whole cannot be read. */
async function readLog(log: string, take: (piece: string) => void, progress: Progress): Promise<string | undefined> {
  const decoder = new LogDecoder();
  let bytes = 0;
  try {
    const chunks: AsyncIterable<Buffer> = log === STANDARD_INPUT ? process.stdin : createReadStream(log);
    for await (const chunk of chunks) {
      take(decoder.push(chunk));
      if (decoder.pendingBytes > MAX_LINE_BYTES) return 'It has a line of over 64 MB, so it is no log.';
      bytes += chunk.length;
      progress.show(() => `Read ${Math.round(bytes / 2 ** 20)} MB of ${log}`);
    }
  } catch (error) {
    return `Cannot read it: ${causeOf(error)}.`;
  }
  take(decoder.end());
  return undefined;
}

class Progress {
  private readonly terminal = new Terminal(process.stderr);
  private due = performance.now() + PROGRESS_INTERVAL_MS;

  show(text: () => string): void {
    if (performance.now() < this.due) return;
    this.due = performance.now() + PROGRESS_INTERVAL_MS;
    this.terminal.showProgress(text());
  }

  clear(): void {
    this.terminal.showProgress('');
  }
}

function statusOf({ summary: { statuses }, unreadable }: AuditReport): ExitStatus {
  if (statuses.violated > 0) return EXIT.flawed;
  if (unreadable.length > 0) return EXIT.misuse;
  return statuses.undecided > 0 ? EXIT.inconclusive : EXIT.fine;
}

async function writeJson(head: object, { enactments, ...rest }: AuditReport): Promise<void> {
  await write(`${JSON.stringify({ ...head, ...rest }).slice(0, -1)},"enactments":[`);
  for (let start = 0; start < enactments.length; start += BATCH) {
    const items = JSON.stringify(enactments.slice(start, start + BATCH)).slice(1, -1);
    await write(start > 0 ? `,${items}` : items);
  }
  await write(']}\n');
}

/** Complete enactments in which nothing is owed are only counted. */
async function writeText(file: string, { enactments, unreadable, summary }: AuditReport): Promise<void> {
  const [out, errors] = [new Terminal(process.stdout), new Terminal(process.stderr)];
  errors.print(unreadableLines(errors, unreadable));
  const told = enactments.filter(({ status, owed }) => status !== 'complete' || owed);
  for (let start = 0; start < told.length; start += BATCH) {
    const lines = told.slice(start, start + BATCH).flatMap((enactment) => enactmentLines(out, file, enactment));
    await write(`${lines.join('\n')}\n`);
  }
  out.print([...(told.length > 0 ? [''] : []), ...summaryLines(summary).map((line) => out.paint(line))]);
}

function unreadableLines(out: Terminal, unreadable: UnreadableLine[]): string[] {
  const untold = unreadable.length - MAX_UNREADABLE_TOLD;
  const told = unreadable
    .slice(0, MAX_UNREADABLE_TOLD)
    .map((line) => `${out.paint(printPlaces([line]))}: ${out.paint('unreadable:', 'red')} ${out.paint(line.problem)}`);
  return untold > 0 ? [...told, `… and ${countOf(untold, 'more unreadable line')}. --json lists them all.`] : told;
}

function enactmentLines(out: Terminal, file: string, enactment: AuditedEnactment): string[] {
  const { status, reason, role, protocolLine, logLines = [] } = enactment;
  const untold = logLines.length - MAX_PLACES_TOLD;
  const places = printPlaces(logLines.slice(0, MAX_PLACES_TOLD)) + (untold > 0 ? ` and ${untold} more` : '');
  const details = [
    ...(role === undefined ? [] : [`at fault: ${role}`]),
    ...(protocolLine === undefined ? [] : [`rule:     ${file}:${protocolLine}`]),
    ...(places === '' ? [] : [`logs:     ${places}`]),
  ];
  return [
    `${out.paint(titleOf(enactment), 'bold')}: ${out.paint(`${status}.`, STYLES[status])} ${out.paint(reason)}`,
    ...details.map((detail) => `  ${out.paint(detail)}`),
  ];
}

/** Waits for a slow reader, so that the output does not pile up in memory. */
function write(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text, () => resolve()));
}
