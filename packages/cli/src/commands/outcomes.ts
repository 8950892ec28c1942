// langshaw outcomes
import {
  type Choice,
  describeWay,
  groupsOf,
  listOf,
  notesOn,
  type Outcomes,
  outcomesOf,
  type Way,
} from '@langshaw/core';
import { EXIT, type ExitStatus } from '../io/errors';
import { jsonPrinterFor, type Style, Terminal } from '../io/terminal';
import { readProtocol } from '../read-protocol';
import { type LimitFlags, limitsOf } from '../runner';

export interface OutcomesFlags extends LimitFlags {
  json?: boolean;
}

const STYLES: Record<Way['ending'], Style> = { complete: 'green', stuck: 'red', unsafe: 'red' };

export async function outcomes(file: string, flags: OutcomesFlags): Promise<ExitStatus> {
  const printJson = jsonPrinterFor(file);
  const read = await readProtocol(file, flags.json ? printJson : undefined);
  if (typeof read === 'number') return read;
  const { protocol } = read.analysis;
  const result = outcomesOf(protocol, limitsOf(flags));
  const out = new Terminal(process.stdout);
  if (flags.json) printJson({ ...result, diagnostics: read.diagnostics });
  else out.print(outcomeLines(out, result));
  return result.isWhole ? EXIT.fine : EXIT.inconclusive;
}

function outcomeLines(out: Terminal, outcomes: Outcomes): string[] {
  const { always } = outcomes;
  const wayLine = (choice: Choice, way: Way): string =>
    `  ${out.paint(way.ending.padEnd(8), STYLES[way.ending])}  ${out.paint(describeWay(choice, way))}`;
  return [
    `${out.paint('Always:', 'bold')} ${out.paint(always.length > 0 ? listOf(always, 'and', 12) : 'nothing')}`,
    ...groupsOf(outcomes).flatMap(({ heading, choice }) => [
      out.paint(`${heading}:`, 'bold'),
      ...choice.ways.map((way) => wayLine(choice, way)),
    ]),
    ...notesOn(outcomes).map((note) => out.paint(note)),
  ];
}
