// langshaw find
import { sceneOf } from '@langshaw/core/explore/scene';
import { endingLines, stepLines } from '@langshaw/core/explore/transcript';
import type { Protocol } from '@langshaw/core/protocol';
import type { Finding } from '@langshaw/core/verify/find';
import { analyse } from '@langshaw/language/analysis';
import { parseQuery } from '@langshaw/language/query';
import { Engine, type LimitFlags } from '../engine';
import { EXIT, type ExitStatus } from '../io/errors';
import { readInput } from '../io/inputs';
import { complain, Terminal } from '../io/terminal';
import { checked, diagnosticsOf, unreadableReport } from '../report/checked';
import { reportOnStandardError, reportUnreadable } from '../report/text';

export interface FindFlags extends LimitFlags {
  json?: boolean;
}

const STATUSES: Record<Finding['result'], ExitStatus> = { found: EXIT.fine, none: EXIT.flawed, inconclusive: EXIT.inconclusive };

export async function find(file: string, expression: string, flags: FindFlags): Promise<ExitStatus> {
  const printJson = (answer: object): void => void process.stdout.write(`${JSON.stringify({ file, expression, ...answer })}\n`);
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
  if ('error' in parsed) {
    complain(parsed.error);
    return EXIT.misuse;
  }
  const engine = new Engine(flags);
  const finding = await engine.find(file, analysis.protocol, parsed.query);
  const out = new Terminal(process.stdout);
  if (flags.json) printJson({ ...finding, diagnostics });
  else out.print(tell(analysis.protocol, expression, finding).map((line) => out.paint(line)));
  return engine.interrupted ? EXIT.interrupted : STATUSES[finding.result];
}

function tell(protocol: Protocol, expression: string, finding: Finding): string[] {
  if (finding.result === 'none') return [`No finished enactment ${finding.bindings ? 'with one binding of each key ' : ''}has "${expression}".`];
  if (finding.result === 'inconclusive') return [`Inconclusive: the search for "${expression}" was stopped before it found an enactment.`];
  const scene = sceneOf(protocol, 1, finding.steps);
  return [`A finished enactment with "${expression}":`, ...stepLines(scene).map((line) => `  ${line}`), ...endingLines(scene)];
}
