// langshaw format
import { countOf } from '@langshaw/core';
import { analyse, format as formatText } from '@langshaw/language';
import { causeOf, EXIT, type ExitStatus, worstStatus } from '../io/errors';
import { expand, type Input, readInput, STANDARD_INPUT } from '../io/inputs';
import { printError, Terminal } from '../io/terminal';
import { writeSafely } from '../io/write';
import { displayName, reportOnStandardError, reportUnreadable } from '../report/text';

type FormatResult = 'unchanged' | 'changed' | 'flawed' | 'failed';

export async function format(paths: string[], { check = false }: { check?: boolean }): Promise<ExitStatus> {
  const out = new Terminal(paths.includes(STANDARD_INPUT) ? process.stderr : process.stdout);
  const results: FormatResult[] = [];
  for (const path of await expand(paths)) {
    const result = formatOne(await readInput(path), check);
    if (result === 'changed' && (check || path.file !== STANDARD_INPUT))
      out.print([out.paint(`${displayName(path.file)}: ${check ? 'not formatted' : 'formatted'}`)]);
    results.push(result);
  }
  const count = (...kinds: FormatResult[]): number => results.filter((result) => kinds.includes(result)).length;
  const skipped = count('flawed', 'failed') > 0 ? `, ${count('flawed', 'failed')} skipped` : '';
  if (!paths.includes(STANDARD_INPUT))
    out.print([
      `${countOf(count('changed'), 'file')} ${check ? 'to format' : 'formatted'}, ${count('unchanged')} already tidy${skipped}.`,
    ]);
  const statuses: Record<FormatResult, ExitStatus> = {
    unchanged: EXIT.fine,
    changed: check ? EXIT.flawed : EXIT.fine,
    flawed: EXIT.flawed,
    failed: EXIT.misuse,
  };
  return worstStatus(results.map((result) => statuses[result]));
}

function formatOne(input: Input, check: boolean): FormatResult {
  const { file } = input;
  if ('problem' in input) {
    reportUnreadable(file, input.problem);
    return 'failed';
  }
  const analysis = analyse(input.text);
  const formatted = formatText(analysis);
  if (formatted === undefined) {
    const findings = analysis.findings.filter(({ code }) => code === 'syntax' || code === 'too-large');
    reportOnStandardError(file, { analysis, findings });
    return 'flawed';
  }
  if (!input.bytes.equals(input.encode(input.text))) {
    printError(
      `${displayName(file)} has bytes that its encoding does not allow, so it is left as it is. Save it as UTF-8.`,
    );
    return 'failed';
  }
  try {
    if (!check && file === STANDARD_INPUT) process.stdout.write(input.encode(formatted));
    else if (!check && formatted !== input.text) writeSafely(file, input.encode(formatted));
  } catch (error) {
    printError(`Cannot write ${file}: ${causeOf(error)}.`);
    return 'failed';
  }
  return formatted === input.text ? 'unchanged' : 'changed';
}
