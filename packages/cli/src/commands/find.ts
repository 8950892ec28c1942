// langshaw find
import { endingLines, type FindResult, isFailure, type Protocol, sceneOf, stepLines } from '@langshaw/core';
import { analyse, parseQuery } from '@langshaw/language';
import { Runner, type LimitFlags } from '../runner';
import { EXIT, type ExitStatus } from '../io/errors';
import { readInput } from '../io/inputs';
import { printError, Terminal } from '../io/terminal';
import { checked, diagnosticsOf, unreadableReport } from '../report/checked';
import { reportOnStandardError, reportUnreadable } from '../report/text';

export interface FindFlags extends LimitFlags {
  json?: boolean;
}

const STATUSES: Record<FindResult['result'], ExitStatus> = {
  found: EXIT.fine,
  none: EXIT.flawed,
  inconclusive: EXIT.inconclusive,
};

export async function find(file: string, expression: string, flags: FindFlags): Promise<ExitStatus> {
  const printJson = (answer: object): void =>
    void process.stdout.write(`${JSON.stringify({ file, expression, ...answer })}\n`);
  const input = await readInput({ file });
  if ('problem' in input) {
    if (flags.json) printJson({ result: 'skipped', diagnostics: unreadableReport(input.problem).diagnostics });
    else reportUnreadable(file, input.problem);
    return EXIT.misuse;
  }
  const analysis = analyse(input.text);
  const diagnostics = diagnosticsOf(analysis, analysis.findings);
  if (!flags.json) reportOnStandardError(file, checked(analysis));
  if (!analysis.verifiable) {
    if (flags.json) printJson({ result: 'skipped', diagnostics });
    return EXIT.flawed;
  }
  const parsed = parseQuery(expression, analysis);
  if (isFailure(parsed)) {
    printError(parsed.problem);
    return EXIT.misuse;
  }
  const runner = new Runner(flags);
  const result = await runner.find(file, analysis.protocol, parsed.query);
  const out = new Terminal(process.stdout);
  if (flags.json) printJson({ ...result, diagnostics });
  else out.print(tell(analysis.protocol, expression, result).map((line) => out.paint(line)));
  return runner.interrupted ? EXIT.interrupted : STATUSES[result.result];
}

function tell(protocol: Protocol, expression: string, result: FindResult): string[] {
  if (result.result === 'none')
    return [`No finished enactment ${result.bindings ? 'with one binding of each key ' : ''}has "${expression}".`];
  if (result.result === 'inconclusive')
    return [`Inconclusive: the search for "${expression}" was stopped before it found an enactment.`];
  const scene = sceneOf(protocol, 1, result.steps);
  return [
    `A finished enactment with "${expression}":`,
    ...stepLines(scene).map((line) => `  ${line}`),
    ...endingLines(scene),
  ];
}
