// The versions of the protocol that an audit was given, and which of them a log means.
import { versionFrom } from '@langshaw/contract';
import {
  getOrCreate,
  isFailure,
  runStages,
  withEscapes,
  type Failure,
  type Job,
  type Limits,
  type Protocol,
} from '@langshaw/core';
import { asName } from './report/report';

/** One version of a protocol, and what else an audit needs beside the logs. */
export interface AuditSubject {
  protocol: Protocol;
  /** The line of each action, in the order of `protocol.actions`. */
  actionLines: number[];
  /** For the search on one enactment. */
  limits: Limits;
  /** Where a further version is from. The first has no name. */
  name?: string;
  text: string;
  /** What logs call it, if that is known without compiling. */
  version?: string;
  /** Compiles it. This runs at most once, and only if a log names a version. */
  job: Job;
}

/** A version whose text was not kept. */
export interface LostVersion {
  name: string;
  version: string;
}

/** Lines that name no version belong to the first. */
export type AuditSubjects = [AuditSubject, ...(AuditSubject | LostVersion)[]];

export class Versions {
  readonly subjects: AuditSubject[];
  private readonly lost: LostVersion[];
  private readonly versions = new Map<AuditSubject, string | Failure>();
  private readonly found = new Map<string, AuditSubject | Failure>();

  constructor(given: AuditSubjects) {
    this.subjects = given.filter((one) => 'protocol' in one);
    this.lost = given.filter((one): one is LostVersion => !('protocol' in one));
  }

  get first(): AuditSubject {
    return this.subjects[0];
  }

  /** Of two texts with the same version, the earlier one counts. */
  find(version: string): AuditSubject | Failure {
    return getOrCreate(
      this.found,
      version,
      () => this.subjects.find((subject) => this.versionOf(subject) === version) ?? this.whyMissing(version),
    );
  }

  private versionOf(subject: AuditSubject): string | Failure {
    const compile = (): string | Failure => versionFrom(subject.protocol, runStages(subject.job));
    return subject.version ?? getOrCreate(this.versions, subject, compile);
  }

  private whyMissing(version: string): Failure {
    const lead = `It ran on version ${asName(version)}`;
    const lost = this.lost.find((one) => one.version === version);
    if (lost) return { problem: `${lead}, whose text is not in ${withEscapes(lost.name)}. Its .lsh file is needed.` };
    const remarks = this.subjects.flatMap((subject) => {
      const own = this.versionOf(subject);
      const name = subject.name === undefined ? 'The protocol' : withEscapes(subject.name);
      if (isFailure(own)) return [`${name} has no version, because it cannot be compiled. ${own.problem}`];
      return subject === this.first ? [`${name} is version ${own}.`] : [];
    });
    return { problem: [`${lead}, which the audit was not given.`, ...remarks].join(' ') };
  }
}
