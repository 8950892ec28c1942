// Turns the texts that an audit is given into the versions that it judges by.
import { objectIn, readContract } from '@langshaw/contract';
import { type Failure, isFailure, type Limits } from '@langshaw/core';
import { analyse, type Analysis, describeStoppingError, jobOf, lineOf } from '@langshaw/language';
import type { UnreadableLog } from './report/report';
import type { AuditSubject, AuditSubjects, LostVersion } from './versions';

/** A further version of the protocol: a .lsh file, or the protocol.json of a generated project. */
export interface VersionFile {
  name: string;
  text: string;
  /** The user has not picked it, so it is passed over if it cannot be read. */
  isGuess?: boolean;
}

/** `first` must be verifiable. Fails at the first file that cannot be used. */
export function subjectsOf(
  first: Analysis,
  files: readonly VersionFile[],
  limits: Limits,
): AuditSubjects | UnreadableLog {
  const subjects: AuditSubjects = [subjectOf(first, limits)];
  for (const file of files) {
    const subject = subjectIn(file, limits);
    if (!isFailure(subject)) subjects.push(subject);
    else if (!file.isGuess) return { log: file.name, problem: subject.problem };
  }
  return subjects;
}

/** The text must be verifiable, so that each action is declared once. */
export function subjectOf(analysis: Analysis, limits: Limits): AuditSubject {
  const { protocol, symbols, text } = analysis;
  const actionLines = protocol.actions.flatMap(({ name }) => symbols.actions.get(name) ?? []).map(lineOf);
  return { protocol, text, actionLines, limits, job: jobOf(analysis, { limits, wantsBspl: true }) };
}

function subjectIn({ name, text }: VersionFile, limits: Limits): AuditSubject | LostVersion | Failure {
  const withSource = (source: string, version?: string): AuditSubject | Failure => {
    const analysis = analyse(source.replace(/^\uFEFF/, ''));
    const problem = describeStoppingError(analysis);
    return problem === undefined ? { ...subjectOf(analysis, limits), name, version } : { problem };
  };
  const object = objectIn(text);
  if (!object) return /\.json$/i.test(name) ? { problem: 'It is not a JSON object.' } : withSource(text);
  const contract = readContract(object);
  if (isFailure(contract)) return { problem: `${contract.problem} Give the .lsh file of that version.` };
  const { source, version } = contract;
  return typeof source === 'string' ? withSource(source, version) : { name, version };
}
