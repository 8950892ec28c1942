// The start of each command that works on one protocol at a time.
import { isFailure } from '@langshaw/core';
import { analyse, type Analysis } from '@langshaw/language';
import { EXIT, type ExitStatus } from './io/errors';
import { type Path, readInput } from './io/inputs';
import { type Checked, checked, type Diagnostic, diagnosticsOf, unreadableReport } from './report/checked';
import { reportOnStandardError, reportUnreadable } from './report/text';
import type { BsplSettings, Runner } from './runner';

/**
 * Reports the static findings on standard error, or leaves them to the JSON where `printJson` is given. Returns the exit
 * status where the file has no protocol with a clear meaning.
 */
export async function readProtocol(
  file: string,
  printJson?: (answer: object) => void,
): Promise<{ analysis: Analysis; diagnostics: Diagnostic[] } | ExitStatus> {
  const input = await readInput({ file });
  if (isFailure(input)) {
    if (printJson) printJson({ result: 'skipped', diagnostics: unreadableReport(input.problem).diagnostics });
    else reportUnreadable(file, input.problem);
    return EXIT.misuse;
  }
  const analysis = analyse(input.text);
  const diagnostics = diagnosticsOf(analysis, analysis.findings);
  if (!printJson) reportOnStandardError(file, checked(analysis));
  if (analysis.verifiable) return { analysis, diagnostics };
  printJson?.({ result: 'skipped', diagnostics });
  return EXIT.flawed;
}

/** Returns the exit status where the file cannot be read, or Ctrl+C has stopped the verification. */
export async function readAndVerify(
  path: Path,
  runner: Runner,
  settings?: BsplSettings,
): Promise<Checked | ExitStatus> {
  const input = await readInput(path);
  if (isFailure(input)) {
    reportUnreadable(path.file, input.problem);
    return EXIT.misuse;
  }
  const result = await runner.check(path.file, input.text, settings);
  return runner.interrupted ? EXIT.interrupted : result;
}
