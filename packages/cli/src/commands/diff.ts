// langshaw diff
import { isFailure } from '@langshaw/core';
import { changesAsJson, markdownOf, type Section, sectionsOf } from '@langshaw/review';
import { comparePair, pairsAgainst, type Comparison, type Pair } from '../compare';
import { EXIT, type ExitStatus, worstStatus } from '../io/errors';
import { readInput, STANDARD_INPUT } from '../io/inputs';
import { printError, Terminal } from '../io/terminal';
import { type LimitFlags, Runner } from '../runner';

export interface DiffFlags extends LimitFlags {
  format: 'text' | 'markdown' | 'json';
  against?: string;
}

const STATUSES: Record<Comparison['result'], ExitStatus> = {
  same: EXIT.fine,
  changed: EXIT.flawed,
  new: EXIT.flawed,
  deleted: EXIT.flawed,
  skipped: EXIT.misuse,
  inconclusive: EXIT.inconclusive,
};

export async function diff(paths: string[], flags: DiffFlags): Promise<ExitStatus> {
  const { against, format } = flags;
  const runner = new Runner(flags);
  if (against === undefined && (paths.length !== 2 || paths.every((path) => path === STANDARD_INPUT))) {
    printError('Give two files, the old and the new. Or give --against with a git revision.');
    return EXIT.misuse;
  }
  const pairs = against === undefined ? [pairOf(paths)] : await pairsAgainst(against, paths);
  if (isFailure(pairs)) {
    printError(pairs.problem);
    return EXIT.misuse;
  }
  const comparisons: Comparison[] = [];
  for (const pair of pairs) if (!runner.interrupted) comparisons.push(await comparePair(runner, pair));
  if (runner.interrupted) return EXIT.interrupted;
  if (format === 'json') {
    const files = comparisons.map(asJson);
    process.stdout.write(`${JSON.stringify(against === undefined ? files[0] : { files })}\n`);
  } else if (format === 'markdown') printMarkdown(comparisons);
  else comparisons.forEach(printText);
  return worstStatus(comparisons.map(({ result }) => STATUSES[result]));
}

function pairOf([old, file]: string[]): Pair {
  return { file, earlier: () => readInput({ file: old }), later: () => readInput({ file }) };
}

function asJson({ file, result, summary, changes }: Comparison): object {
  if (changes) return { file, ...changesAsJson(changes) };
  const problem = result === 'skipped' ? summary : undefined;
  return {
    file,
    result,
    problem,
    gained: [],
    lost: [],
    orders: [],
    isWhole: false,
    sameMessages: problem ? null : false,
  };
}

function sectionsIn({ changes }: Comparison): Section[] {
  return changes ? sectionsOf(changes) : [];
}

function printText(comparison: Comparison): void {
  const { file, result, summary } = comparison;
  if (result === 'skipped') return printError(summary);
  const out = new Terminal(process.stdout);
  const lines = sectionsIn(comparison).flatMap(({ title, items }) => [
    `  ${out.paint(title, 'bold')}`,
    ...items.flatMap(({ text, details = [], isBad }) => [
      `    ${out.paint(text, isBad ? 'red' : undefined)}`,
      ...details.map((detail) => `      ${out.paint(detail, 'dim')}`),
    ]),
  ]);
  out.print([`${out.paint(`${file}:`, 'bold')} ${out.paint(summary)}`, ...lines]);
}

function printMarkdown(comparisons: Comparison[]): void {
  for (const { result, summary } of comparisons) if (result === 'skipped') printError(summary);
  const files = comparisons.map((one) => ({ ...one, sections: sectionsIn(one), isSame: one.result === 'same' }));
  process.stdout.write(markdownOf(files));
}
