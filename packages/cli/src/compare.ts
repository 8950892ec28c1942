// Two versions of a file, read and compared: what `diff` and `report` share.
import { existsSync, lstatSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { isFailure, unique, uniqueBy, type Failure } from '@langshaw/core';
import { analyse, decode, describeStoppingError, isProtocolFile, isSkippedName, summarise } from '@langshaw/language';
import { type Changes, type CheckedText, Checkout, compareTexts, GitProblem, verdictOn } from '@langshaw/review';
import { expandOne, isPattern, readInput, STANDARD_INPUT } from './io/inputs';
import type { Runner } from './runner';

export interface Comparison {
  file: string;
  /** 'skipped': a version cannot be read, or has an error that stops verification. */
  result: Changes['result'] | 'new' | 'deleted' | 'skipped';
  /** One sentence. */
  summary: string;
  changes?: Changes;
}

/** A file, and the way to each of its versions. A version is undefined where the file is new, or deleted. */
export interface Pair {
  file: string;
  earlier: () => Promise<Version | undefined>;
  later: () => Promise<Version | undefined>;
}

/** `file` is what to call it. With `checked`, it has been checked already. */
type Version = { file: string; problem: string } | { file: string; text: string; checked?: CheckedText };

/** A folder stands for the protocols that it has now, and for those that it had at the revision. */
export async function pairsAgainst(revision: string, paths: readonly string[]): Promise<Pair[] | Failure> {
  if (paths.includes(STANDARD_INPUT)) return { problem: 'Standard input has no git revision.' };
  const pairs: Pair[] = [];
  for (const path of paths) {
    const places = isPattern(path) ? (await expandOne(path)).map(({ file }) => file) : [path];
    for (const place of places) {
      const found = await pairsAt(revision, place).catch(failureOfGit);
      if (isFailure(found)) return found;
      if (found.length === 0) return { problem: `There is no protocol at ${path}, neither now nor at ${revision}.` };
      pairs.push(...found);
    }
  }
  return uniqueBy(pairs, ({ file }) => resolve(file));
}

export async function comparePair(runner: Runner, { file, earlier, later }: Pair): Promise<Comparison> {
  const now = await later();
  if (!now) return { file, result: 'deleted', summary: 'The file is deleted.' };
  const old = await earlier();
  const skip = (summary: string): Comparison => ({ file, result: 'skipped', summary });
  if (isFailure(old)) return skip(`${old.file}: ${old.problem}`);
  if (isFailure(now)) return skip(`${now.file}: ${now.problem}`);
  if (!old) {
    const { analysis, verification } = now.checked ?? (await runner.check(file, now.text));
    const problem = describeStoppingError(analysis);
    if (problem !== undefined) return skip(`Cannot compare ${file}. ${problem}`);
    return {
      file,
      result: 'new',
      summary: `The file is new. Its verdict is: ${summarise(analysis, verification).label}.`,
    };
  }
  const [before, after] = [old, now].map(({ text, checked }) => checked ?? { analysis: analyse(text) });
  const changes = await runner.run(file, compareTexts(before, after, runner.limits));
  if (isFailure(changes))
    return skip(`Cannot compare ${changes.version === 'before' ? old.file : file}. ${changes.problem}`);
  return { file, result: changes.result, summary: verdictOn(changes), changes };
}

async function pairsAt(revision: string, path: string): Promise<Pair[]> {
  const checkoutOf = (name: string): Promise<Checkout> => Checkout.of(name, path, { workingFolder: process.cwd() });
  const checkout = await checkoutOf(revision);
  const present = (await expandOne(path)).filter(({ file, problem }) => !problem && existsSync(file));
  const isWanted = (rest: string): boolean =>
    rest === '' || (isProtocolFile(rest) && !rest.split(sep).some(isSkippedName));
  const leftOut = (await checkout.leftOut()).filter(isWanted);
  const head = leftOut.length > 0 ? await checkoutOf('HEAD') : undefined;
  const rests = [
    ...present.map(({ file }) => relative(path, file)),
    ...leftOut,
    ...(await checkout.list(isProtocolFile)),
  ];
  return unique(rests).map((rest) => {
    const file = rest === '' ? path : join(path, rest);
    const later = async (): Promise<Version | undefined> => {
      if (head && leftOut.includes(rest)) return versionIn(head, rest, file);
      return lstatSync(file, { throwIfNoEntry: false }) && readInput({ file });
    };
    return { file, earlier: () => versionIn(checkout, rest, `${file} at ${revision}`), later };
  });
}

async function versionIn(checkout: Checkout, rest: string, file: string): Promise<Version | undefined> {
  const bytes = await checkout.read(rest).catch(failureOfGit);
  return bytes && { file, ...(isFailure(bytes) ? bytes : decode(bytes)) };
}

function failureOfGit(error: unknown): Failure {
  if (error instanceof GitProblem) return { problem: error.message };
  throw error;
}
