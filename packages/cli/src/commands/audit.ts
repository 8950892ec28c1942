// langshaw audit
import { createReadStream } from 'node:fs';
import { Audit, subjectsOf, type AuditReport, type LogReader, type UnreadableLog } from '@langshaw/audit';
import { countOf, isFailure, uniqueBy } from '@langshaw/core';
import { causeOf, EXIT, type ExitStatus } from '../io/errors';
import { identityOf, STANDARD_INPUT } from '../io/inputs';
import { jsonPrinterFor, printError, Terminal } from '../io/terminal';
import { readVersions } from '../io/versions';
import { readProtocol } from '../read-protocol';
import { writeAuditJson, writeAuditText } from '../report/audited';
import { reportUnreadable } from '../report/text';
import { type LimitFlags, limitsOf } from '../runner';

export interface AuditFlags extends LimitFlags {
  json?: boolean;
  also?: string[];
}

const PROGRESS_INTERVAL_MS = 100;

export async function audit(file: string, logs: string[], flags: AuditFlags): Promise<ExitStatus> {
  const { also = [] } = flags;
  if ([[file], logs, also].filter((paths) => paths.includes(STANDARD_INPUT)).length > 1) {
    printError('Standard input can be the protocol or a log, but not both.');
    return EXIT.misuse;
  }
  const printJson = jsonPrinterFor(file);
  const read = await readProtocol(file, flags.json ? printJson : undefined);
  if (typeof read === 'number') return read;
  const skip = (unreadable: UnreadableLog): ExitStatus => {
    if (flags.json) printJson({ result: 'skipped', unreadable: [unreadable], diagnostics: read.diagnostics });
    else reportUnreadable(unreadable.log, unreadable.problem);
    return EXIT.misuse;
  };
  const versions = await readVersions(uniqueBy(also, identityOf));
  const subjects = isFailure(versions) ? versions : subjectsOf(read.analysis, versions, limitsOf(flags));
  if (isFailure(subjects)) return skip(subjects);
  const work = new Audit(subjects);
  const progress = new Progress();
  for (const log of uniqueBy(logs, identityOf)) {
    const problem = await readLog(log, work.reader(log), progress);
    if (problem === undefined) continue;
    // Without this log, the others could seem to show a fault that is none.
    progress.clear();
    return skip({ log, problem });
  }
  const report = work.report((done, total) => progress.show(() => `Decided ${done} of ${countOf(total, 'enactment')}`));
  progress.clear();
  if (flags.json) await writeAuditJson({ file, diagnostics: read.diagnostics }, report);
  else await writeAuditText(file, report);
  return statusOf(report);
}

/** Returns the problem where the log as a whole cannot be read. */
async function readLog(log: string, reader: LogReader, progress: Progress): Promise<string | undefined> {
  let bytes = 0;
  try {
    const chunks: AsyncIterable<Buffer> = log === STANDARD_INPUT ? process.stdin : createReadStream(log);
    for await (const chunk of chunks) {
      if (!reader.readBytes(chunk)) break;
      bytes += chunk.length;
      progress.show(() => `Read ${Math.round(bytes / 2 ** 20)} MB of ${log}`);
    }
  } catch (error) {
    return `Cannot read it: ${causeOf(error)}.`;
  }
  return reader.end()?.problem;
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
