// An audit's report, as text and as JSON.
import {
  type AuditedEnactment,
  type AuditReport,
  type AuditStatus,
  culpritOf,
  describeComplaint,
  describeUnconfirmed,
  describeWait,
  type LogPlace,
  printPlaces,
  summaryLines,
  titleOf,
} from '@langshaw/audit';
import { countOf } from '@langshaw/core';
import { type Style, Terminal } from '../io/terminal';

const STYLES: Record<AuditStatus, Style> = {
  violated: 'red',
  undecided: 'yellow',
  open: 'cyan',
  abandoned: 'dim',
  complete: 'green',
};
const MAX_LINES_TOLD = 50;
const MAX_PLACES_TOLD = 8;
/** A report can be too large to be one string, so it is written in batches of this many enactments. */
const BATCH = 2000;

export async function writeAuditJson(head: object, { enactments, ...rest }: AuditReport): Promise<void> {
  await write(`${JSON.stringify({ ...head, ...rest }).slice(0, -1)},"enactments":[`);
  for (let start = 0; start < enactments.length; start += BATCH) {
    const items = JSON.stringify(enactments.slice(start, start + BATCH)).slice(1, -1);
    await write(start > 0 ? `,${items}` : items);
  }
  await write(']}\n');
}

/** Complete enactments of which there is nothing more to say are only counted. */
export async function writeAuditText(file: string, report: AuditReport): Promise<void> {
  const { enactments, unreadable, complaints, summary } = report;
  const [out, errors] = [new Terminal(process.stdout), new Terminal(process.stderr)];
  const whyUnreadable = ({ problem }: { problem: string }): string =>
    `${errors.paint('unreadable:', 'red')} ${errors.paint(problem)}`;
  errors.print(aboutLines(errors, unreadable, 'unreadable line', whyUnreadable));
  const told = enactments.filter(({ status, owed, unconfirmed }) => status !== 'complete' || owed || unconfirmed);
  for (let start = 0; start < told.length; start += BATCH) {
    const lines = told.slice(start, start + BATCH).flatMap((enactment) => enactmentLines(out, file, enactment));
    await write(`${lines.join('\n')}\n`);
  }
  out.print(aboutLines(out, complaints, 'refusal', (complaint) => out.paint(describeComplaint(complaint))));
  const gap = told.length + complaints.length > 0 ? [''] : [];
  out.print([...gap, ...summaryLines(summary).map((line) => out.paint(line))]);
}

function aboutLines<T extends LogPlace>(out: Terminal, all: T[], noun: string, say: (one: T) => string): string[] {
  const untold = all.length - MAX_LINES_TOLD;
  const told = all.slice(0, MAX_LINES_TOLD).map((one) => `${out.paint(printPlaces([one]))}: ${say(one)}`);
  return untold > 0 ? [...told, `… and ${countOf(untold, `more ${noun}`)}. --json lists them all.`] : told;
}

function enactmentLines(out: Terminal, file: string, enactment: AuditedEnactment): string[] {
  const { status, reason, protocolFile = file, protocolLine, logLines = [], unconfirmed = [] } = enactment;
  const [culprit, wait] = [culpritOf(enactment), describeWait(enactment, Date.now())];
  const notes = unconfirmed
    .slice(0, MAX_PLACES_TOLD)
    .map((one) => `${describeUnconfirmed(one)} (${placesOf(one.logLines)})`);
  const untold = unconfirmed.length - notes.length;
  const details = [
    ...(culprit === undefined ? [] : [`at fault: ${culprit}`]),
    ...(protocolLine === undefined ? [] : [`rule:     ${placeOfRule(protocolFile, protocolLine)}`]),
    ...(logLines.length === 0 ? [] : [`logs:     ${placesOf(logLines)}`]),
    ...(wait === undefined ? [] : [`waited:   ${wait}`]),
    ...[...notes, ...(untold > 0 ? [`… and ${untold} more like that`] : [])].map((note) => `note:     ${note}`),
  ];
  return [
    `${out.paint(titleOf(enactment), 'bold')}: ${out.paint(`${status}.`, STYLES[status])} ${out.paint(reason)}`,
    ...details.map((detail) => `  ${out.paint(detail)}`),
  ];
}

function placeOfRule(file: string, line: number): string {
  return /\.json$/i.test(file) ? `line ${line} of the source in ${file}` : `${file}:${line}`;
}

function placesOf(places: LogPlace[]): string {
  const untold = places.length - MAX_PLACES_TOLD;
  return printPlaces(places.slice(0, MAX_PLACES_TOLD)) + (untold > 0 ? ` and ${untold} more` : '');
}

/** Waits for a slow reader, so that the output does not pile up in memory. */
function write(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text, () => resolve()));
}
