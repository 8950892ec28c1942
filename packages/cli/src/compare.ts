// Two versions of a file, read and compared: what `diff` and `report` share.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareOutcomes, type Failure, isFailure, uniqueBy } from '@langshaw/core';
import { CODES, decode, describeFirstError, isProtocolFile, isSkippedName, summarise } from '@langshaw/language';
import { type Changes, changesBetween, Commit, verdictOn } from '@langshaw/review';
import { expand, identityOf, isPattern, readInput, STANDARD_INPUT } from './io/inputs';
import type { Checked } from './report/checked';
import type { Runner } from './runner';

export interface Comparison {
  file: string;
  /** 'skipped': a version cannot be read, or has an error that stops verification. */
  result: Changes['result'] | 'new' | 'deleted' | 'skipped';
  /** One sentence. */
  summary: string;
  changes?: Changes;
}

/** A file, and the commit that may have an earlier version of it. */
export interface Pair {
  file: string;
  revision: string;
  commit: Commit;
}

/** `file` is what to call it. With `result`, it has been checked already. */
type Version = { file: string; problem: string } | { file: string; text: string; result?: Checked };

/** A folder stands for the protocols that it has now, and for those that it had at the revision. */
export async function pairsAgainst(revision: string, paths: readonly string[]): Promise<Pair[] | Failure> {
  const pairs: Pair[] = [];
  for (const path of paths) {
    if (path === STANDARD_INPUT) return { problem: 'Standard input has no git revision.' };
    const present = (await expand([path])).filter(({ file, problem }) => !problem && existsSync(file));
    const commit = await Commit.find(revision, isPattern(path) ? (present.at(0)?.file ?? path) : path);
    if (isFailure(commit)) return commit;
    const earlier = await commit.filesAt(path);
    if (isFailure(earlier)) return earlier;
    const isWanted = (rest: string): boolean =>
      rest === '' || (isProtocolFile(rest) && !rest.split('/').some(isSkippedName));
    const files = [
      ...present.map(({ file }) => file),
      ...[...earlier.keys()].filter(isWanted).map((rest) => join(path, rest)),
    ];
    if (files.length === 0) return { problem: `There is no protocol at ${path}, neither now nor at ${revision}.` };
    pairs.push(...files.map((file) => ({ file, revision, commit })));
  }
  return uniqueBy(pairs, ({ file }) => identityOf(file));
}

/** `known` is the result for the file as it is now, where the caller has that. */
export async function compareFile(
  runner: Runner,
  { file, revision, commit }: Pair,
  known?: Checked,
): Promise<Comparison> {
  if (!statSync(file, { throwIfNoEntry: false })) return { file, result: 'deleted', summary: 'The file is deleted.' };
  const now: Version = known ? { file, text: known.analysis.text, result: known } : await readInput({ file });
  const bytes = await commit.read(file);
  const name = `${file} at ${revision}`;
  if (bytes) return compareTexts(runner, { file: name, ...(isFailure(bytes) ? bytes : decode(bytes)) }, now);
  const result = await check(runner, now);
  if (isFailure(result)) return { file, result: 'skipped', summary: result.problem };
  const { label } = summarise(result.analysis, result.verification);
  return { file, result: 'new', summary: `The file is new. Its verdict is: ${label}.` };
}

export async function compareTexts(runner: Runner, earlier: Version, later: Version): Promise<Comparison> {
  const { file } = later;
  const before = await check(runner, earlier);
  if (isFailure(before)) return { file, result: 'skipped', summary: before.problem };
  const after = await check(runner, later);
  if (isFailure(after)) return { file, result: 'skipped', summary: after.problem };
  const outcomes = compareOutcomes(before.analysis.protocol, after.analysis.protocol, runner.limits);
  const changes = changesBetween(before, after, outcomes);
  return { file, result: changes.result, summary: verdictOn(changes), changes };
}

async function check(runner: Runner, version: Version): Promise<Checked | Failure> {
  if (isFailure(version)) return { problem: `${version.file}: ${version.problem}` };
  const result = version.result ?? (await runner.check(version.file, version.text, { wantsBspl: true }));
  const error = describeFirstError(result.analysis, ({ code }) => CODES[code].stops);
  return error === undefined ? result : { problem: `Cannot compare ${version.file}. ${error}` };
}
