// langshaw diff
import { isFailure } from '@langshaw/core';
import { changesAsJson, markdownOf, type Section, sectionsOf } from '@langshaw/review';
import { compareFile, compareTexts, type Comparison, pairsAgainst } from '../compare';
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
  const comparisons: Comparison[] = [];
  if (against === undefined) {
    const [before, after] = await Promise.all(paths.map((file) => readInput({ file })));
    comparisons.push(await compareTexts(runner, before, after));
  } else {
    const pairs = await pairsAgainst(against, paths);
    if (isFailure(pairs)) {
      printError(pairs.problem);
      return EXIT.misuse;
    }
    for (const pair of pairs) if (!runner.interrupted) comparisons.push(await compareFile(runner, pair));
  }
  if (runner.interrupted) return EXIT.interrupted;
  if (format === 'json') {
    const files = comparisons.map(asJson);
    process.stdout.write(`${JSON.stringify(against === undefined ? files[0] : { files })}\n`);
  } else comparisons.forEach(format === 'text' ? printText : printMarkdown);
  return worstStatus(comparisons.map(({ result }) => STATUSES[result]));
}

function asJson({ file, result, summary, changes }: Comparison): object {
  if (changes) return { file, ...changesAsJson(changes) };
  const problem = result === 'skipped' ? summary : undefined;
  return { file, result, problem, gained: [], lost: [], isWhole: false, sameMessages: problem ? null : false };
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

function printMarkdown(comparison: Comparison, index: number): void {
  const { file, result, summary } = comparison;
  if (result === 'skipped') printError(summary);
  process.stdout.write((index > 0 ? '\n' : '') + markdownOf(file, summary, sectionsIn(comparison)));
}
