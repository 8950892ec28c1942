// langshaw report
import { exhibitsOf, type Failure, isFailure } from '@langshaw/core';
import { type Dossier, dossierOf, sectionsOf } from '@langshaw/review';
import { comparePair, pairsAgainst } from '../compare';
import { EXIT, type ExitStatus } from '../io/errors';
import { sourceNameOf } from '../io/inputs';
import { printError } from '../io/terminal';
import { emit } from '../io/write';
import { extras } from '../load-extras';
import { readAndVerify } from '../read-protocol';
import { type Checked, checked } from '../report/checked';
import { reportOnStandardError } from '../report/text';
import { type LimitFlags, Runner } from '../runner';
import { statusOf } from './check';

export interface ReportFlags extends LimitFlags {
  output?: string;
  against?: string;
}

/** A flawed protocol gets its page too. The exit status is that of `check`. */
export async function report(file: string, flags: ReportFlags): Promise<ExitStatus> {
  const runner = new Runner(flags);
  const result = await readAndVerify({ file }, runner, { wantsBspl: true, sourceName: sourceNameOf(file) });
  if (typeof result === 'number') return result;
  const changes = flags.against === undefined ? undefined : await changesSince(flags.against, file, result, runner);
  if (isFailure(changes)) {
    printError(changes.problem);
    return EXIT.misuse;
  }
  const { analysis, verification, compilation } = result;
  // The compiler's hints and refusals are on the page, but `check` does not tell them.
  const asChecked = checked(analysis, { verification });
  reportOnStandardError(file, asChecked);
  const exhibits = verification && exhibitsOf(analysis.protocol, verification, runner.limits);
  const page = await extras().drawPage({
    ...dossierOf({ analysis, verification, compilation }, exhibits),
    changes,
  });
  return emit(page, flags.output) ? statusOf(asChecked) : EXIT.misuse;
}

async function changesSince(
  revision: string,
  file: string,
  result: Checked,
  runner: Runner,
): Promise<Dossier['changes'] | Failure> {
  const pairs = await pairsAgainst(revision, [file]);
  if (isFailure(pairs)) return pairs;
  const later = { file, text: result.analysis.text, checked: result };
  const { summary, changes } = await comparePair(runner, { ...pairs[0], later: () => Promise.resolve(later) });
  return { title: `Changes since ${revision}`, summary, sections: changes ? sectionsOf(changes) : [] };
}
