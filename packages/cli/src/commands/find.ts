// langshaw find
import { countOf, endingLines, type FindResult, isFailure, type Protocol, sceneOf, stepLines } from '@langshaw/core';
import { parseQuery } from '@langshaw/language';
import { EXIT, type ExitStatus } from '../io/errors';
import { jsonPrinterFor, printError, Terminal } from '../io/terminal';
import { readProtocol } from '../read-protocol';
import { type LimitFlags, Runner } from '../runner';

export interface FindFlags extends LimitFlags {
  json?: boolean;
}

const STATUSES: Record<FindResult['result'], ExitStatus> = {
  found: EXIT.fine,
  none: EXIT.flawed,
  inconclusive: EXIT.inconclusive,
};

export async function find(file: string, expression: string, flags: FindFlags): Promise<ExitStatus> {
  const printJson = (answer: object): void => jsonPrinterFor(file)({ expression, ...answer });
  const read = await readProtocol(file, flags.json ? printJson : undefined);
  if (typeof read === 'number') return read;
  const { analysis, diagnostics } = read;
  const parsed = parseQuery(expression, analysis);
  if (isFailure(parsed)) {
    printError(parsed.problem);
    return EXIT.misuse;
  }
  const runner = new Runner(flags);
  const result = await runner.find(file, analysis.protocol, parsed.query);
  const out = new Terminal(process.stdout);
  if (flags.json) printJson({ ...result, diagnostics });
  else out.print(describeResult(analysis.protocol, expression, result).map((line) => out.paint(line)));
  return runner.interrupted ? EXIT.interrupted : STATUSES[result.result];
}

function describeResult(protocol: Protocol, expression: string, result: FindResult): string[] {
  if (result.result === 'none')
    return [
      `No finished enactment ${result.bindings ? `with up to ${countOf(result.bindings, 'binding')} of each key ` : ''}has "${expression}".`,
    ];
  if (result.result === 'inconclusive')
    return [`Inconclusive: the search for "${expression}" was stopped before it found an enactment.`];
  const scene = sceneOf(protocol, result.steps);
  return [
    `A finished enactment with "${expression}":`,
    ...stepLines(scene).map((line) => `  ${line}`),
    ...endingLines(scene),
  ];
}
