// langshaw diagram
import { overviewOf, relationsOf } from '@langshaw/core';
import { EXIT, type ExitStatus } from '../io/errors';
import { printError } from '../io/terminal';
import { emit } from '../io/write';
import { extras } from '../load-extras';
import { readAndVerify } from '../read-protocol';
import { reportOnStandardError } from '../report/text';
import { type LimitFlags, limitsOf, Runner } from '../runner';
import { statusOf } from './check';

export interface DiagramFlags extends LimitFlags {
  output?: string;
  format: 'svg' | 'mermaid';
}

/** An unsafe protocol is drawn too, with its unsafe pairs in red. The exit status is that of `check`. */
export async function diagram(file: string, flags: DiagramFlags): Promise<ExitStatus> {
  const result = await readAndVerify({ file }, new Runner(flags));
  if (typeof result === 'number') return result;
  reportOnStandardError(file, result);
  if (!result.verification) return EXIT.flawed;

  const unsafePairs = result.verification.safety.violations.map(({ actions }) => actions);
  const relations = relationsOf(result.analysis.protocol, limitsOf(flags));
  const picture = await extras().draw(overviewOf(relations, unsafePairs), flags.format);
  if (typeof picture !== 'string') {
    printError(`${picture.problem} Use --format mermaid.`);
    return EXIT.misuse;
  }
  const warning = flags.format === 'mermaid' ? extras().mermaidWarning(picture) : undefined;
  if (warning) printError(warning);
  return emit(picture, flags.output) ? statusOf(result) : EXIT.misuse;
}
