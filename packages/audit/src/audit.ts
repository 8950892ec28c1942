// Holds logs against a protocol. docs/audit.md has the rules.
import { getOrCreate, unique } from '@langshaw/core';
import { Enactments } from './enactments/enactments';
import { Judge, type Judgement } from './judgements/judge';
import { EVENTS, type LogLine } from './records/log-line';
import { LogReader } from './records/log-reader';
import { Names } from './records/names';
import {
  type AuditedEnactment,
  type AuditListing,
  type AuditReport,
  type AuditSummary,
  type Complaint,
  type LogPlace,
  STATUSES,
  type UnreadableLine,
  type UnreadableLog,
} from './report/report';
import { Tally } from './judgements/tally';
import { type AuditSubjects, Versions } from './versions';
import { Writers } from './enactments/writers';

export interface Log {
  name: string;
  /** The text, or the bytes of the file. */
  text: string | Uint8Array;
  /** The text is from a packed file that lacks its end. */
  isCut?: boolean;
}

/** The editor lists this many enactments, and as many unreadable lines and complaints. */
const MAX_LISTED = 500;

/** Collects the lines of all logs, which may come in any order, and then judges each enactment. */
export class Audit {
  private readonly versions: Versions;
  private readonly names: Names;
  private readonly enactments: Enactments;
  private readonly writers = new Writers();
  private readonly unreadable: UnreadableLine[][] = [];
  /** By their content, because a line may come twice. */
  private readonly complaints = new Map<string, Complaint>();
  private readonly unknownEvents = new Set<string>();
  private lastTime = -Infinity;

  constructor(subjects: AuditSubjects) {
    this.versions = new Versions(subjects);
    this.names = new Names(this.versions.subjects.map(({ protocol }) => protocol));
    this.enactments = new Enactments(this.versions);
  }

  /** Returns the reader for one more log. The reader of the log before must have been ended. */
  reader(log: string): LogReader {
    return new LogReader(log, this.names, {
      line: (line, place) => this.add(line, place),
      end: (unreadable, roles) => {
        this.unreadable.push(unreadable);
        this.writers.endLog(unreadable, roles);
      },
    });
  }

  /** Violated enactments come first. Those of one status are in the order of their first lines. */
  report(onProgress?: (done: number, total: number) => void): AuditReport {
    return this.judgeAll(this.newJudge(), onProgress).report;
  }

  /** The start of the report, with the steps of each enactment. */
  listing(): AuditListing {
    const judge = this.newJudge();
    const { report, judgeAgain } = this.judgeAll(judge);
    const enactments = report.enactments.slice(0, MAX_LISTED).map((audited) => {
      const { replay } = judgeAgain(audited);
      return { ...audited, ...replay() };
    });
    const [unreadable, complaints] = [report.unreadable.slice(0, MAX_LISTED), report.complaints.slice(0, MAX_LISTED)];
    return { enactments, unreadable, complaints, summary: report.summary };
  }

  private add(line: LogLine, place: LogPlace): void {
    const { event, keys, time } = line;
    this.writers.note(line);
    if (time > this.lastTime) this.lastTime = time;
    if (event === 'violation') return this.addComplaint(line, place);
    if (line.action !== undefined && !EVENTS.has(event)) {
      this.unknownEvents.add(event);
      this.writers.doubt(line, place);
    }
    if (keys) this.enactments.add(line, keys, place);
  }

  private addComplaint({ role, party, peer, action, keys = {}, reason = '' }: LogLine, place: LogPlace): void {
    const complaint = { role, party, peer, action, keys, reason };
    getOrCreate(this.complaints, JSON.stringify(complaint), () => ({ ...place, ...complaint }));
  }

  private newJudge(): Judge {
    return new Judge(this.versions, this.writers, this.lastTime);
  }

  private judgeAll(
    judge: Judge,
    onProgress?: (done: number, total: number) => void,
  ): { report: AuditReport; judgeAgain: (audited: AuditedEnactment) => Judgement } {
    const all = this.enactments.finish();
    const tally = new Tally();
    const verdicts = all.map((packed, index) => {
      onProgress?.(index, all.length);
      const lines = this.enactments.linesOf(packed);
      if (lines.every(({ form }) => form.kind === 'mention')) return undefined;
      const judgement = judge.on(packed, lines);
      tally.add(judgement, lines);
      return judgement.audited;
    });
    const judged = verdicts.filter((verdict) => verdict !== undefined);
    const report = {
      enactments: STATUSES.flatMap((status) => judged.filter((verdict) => verdict.status === status)),
      unreadable: this.unreadable.flat(),
      complaints: [...this.complaints.values()],
      summary: this.summaryOf(tally, judge),
    };
    const judgeAgain = (audited: AuditedEnactment): Judgement => {
      const packed = all[verdicts.indexOf(audited)];
      return judge.on(packed, this.enactments.linesOf(packed));
    };
    return { report, judgeAgain };
  }

  private summaryOf(tally: Tally, judge: Judge): AuditSummary {
    const { protocol } = this.versions.first;
    const seenRoles = this.writers.roles;
    const roles = unique([protocol, ...tally.protocols].flatMap((one) => one.roles));
    return {
      statuses: tally.statuses,
      outcomes: [...tally.outcomes.values()].sort((a, b) => b.count - a.count),
      neverHappened: protocol.actions.map(({ name }) => name).filter((name) => !tally.happened.has(name)),
      unseenRoles: roles.filter((role) => !seenRoles.includes(role)),
      unseenParties: [...judge.unseenParties.values()],
      unknownRoles: seenRoles.filter((role) => !this.names.roles.has(role)),
      unknownEvents: [...this.unknownEvents],
      missingVersions: [...tally.missingVersions],
    };
  }
}

/** Reads all the logs. It fails if one is unreadable, because the others alone could seem to show a violation. */
export function auditOf(subjects: AuditSubjects, logs: readonly Log[]): Audit | UnreadableLog {
  const audit = new Audit(subjects);
  for (const { name, text, isCut } of logs) {
    const reader = audit.reader(name);
    if (typeof text === 'string') reader.read(text);
    else reader.readBytes(text);
    const failure = reader.end(isCut);
    if (failure) return { log: name, ...failure };
  }
  return audit;
}
