// langshaw diagram
import { createRequire } from 'node:module';
import { isFailure, overviewOf } from '@langshaw/core';
import type { draw } from '../drawing';
import { causeOf, EXIT, type ExitStatus } from '../io/errors';
import { readInput } from '../io/inputs';
import { printError } from '../io/terminal';
import { writeOutput } from '../io/write';
import { reportOnStandardError, reportUnreadable } from '../report/text';
import { type LimitFlags, Runner } from '../runner';
import { statusOf } from './check';

export interface DiagramFlags extends LimitFlags {
  output?: string;
  format: 'svg' | 'mermaid';
}

/** An unsafe protocol is drawn too, with its unsafe pairs in red. The exit status is that of `check`. */
export async function diagram(file: string, flags: DiagramFlags): Promise<ExitStatus> {
  const input = await readInput({ file });
  if (isFailure(input)) {
    reportUnreadable(file, input.problem);
    return EXIT.misuse;
  }
  const runner = new Runner(flags);
  const result = await runner.check(file, input.text);
  if (runner.interrupted) return EXIT.interrupted;
  reportOnStandardError(file, result);
  if (!result.verification) return EXIT.flawed;

  const unsafePairs = result.verification.safety.violations.map(({ actions }) => actions);
  const drawing = createRequire(__filename)('./drawing.js') as { draw: typeof draw };
  const picture = drawing.draw(overviewOf(result.analysis.protocol, unsafePairs), flags.format);
  if (typeof picture !== 'string') {
    printError(`${picture.problem} Use --format mermaid.`);
    return EXIT.misuse;
  }
  try {
    if (flags.output === undefined || flags.output === '-') process.stdout.write(picture);
    else writeOutput(flags.output, picture);
  } catch (error) {
    printError(`Cannot write ${flags.output}: ${causeOf(error)}.`);
    return EXIT.misuse;
  }
  return statusOf(result);
}
