// Holds logs against a protocol. docs/audit.md has the rules.
import { getOrCreate } from '../../util/collections';
import { Enactments, type PackedEnactment } from './enactments';
import { type AuditedEnactment, type AuditListing, type AuditReport, type AuditSummary, STATUSES } from './report';
import { type AuditSubject, Verdicts } from './verdicts';

export interface Log {
  name: string;
  text: string;
}

/** The editor lists this many enactments, and as many unreadable lines. */
const MAX_LISTED = 500;

/** Give it the lines of all logs, in any order, and then ask for the report. */
export class Audit {
  private readonly enactments: Enactments;

  constructor(private readonly subject: AuditSubject) {
    this.enactments = new Enactments(subject.protocol);
  }

  /** Returns a function that takes the log's text in pieces. Each piece but the last ends with a line end. */
  reader(log: string): (piece: string) => void {
    let line = 0;
    return (piece) => {
      const texts = piece.includes('\r') ? piece.split(/\r\n?|\n/) : piece.split('\n');
      if (texts.at(-1) === '') texts.pop();
      for (const text of texts) this.enactments.add(text, { log, line: ++line });
    };
  }

  /** Violated enactments come first. Those of one status are in the order of their first lines. */
  report(onProgress?: (done: number, total: number) => void): AuditReport {
    const { audited, summary } = this.decideAll(new Verdicts(this.subject, this.unseenRoles()), onProgress);
    return { enactments: audited.map(({ verdict }) => verdict), unreadable: this.enactments.unreadable, summary };
  }

  /** The start of the report, with the steps of each enactment. */
  listing(): AuditListing {
    const verdicts = new Verdicts(this.subject, this.unseenRoles());
    const { audited, summary } = this.decideAll(verdicts);
    return {
      enactments: audited
        .slice(0, MAX_LISTED)
        .map(({ packed, verdict }) => ({ ...verdict, ...verdicts.replayOf(this.enactments.unpack(packed)) })),
      unreadable: this.enactments.unreadable.slice(0, MAX_LISTED),
      summary,
    };
  }

  private decideAll(
    verdicts: Verdicts,
    onProgress?: (done: number, total: number) => void,
  ): { audited: { packed: PackedEnactment; verdict: AuditedEnactment }[]; summary: AuditSummary } {
    const { all, happened } = this.enactments;
    const { actions } = this.subject.protocol;
    const statuses = { violated: 0, undecided: 0, open: 0, complete: 0 };
    const outcomes = new Map<string, AuditSummary['outcomes'][number]>();
    const audited = [...all.values()].map((packed, index) => {
      onProgress?.(index, all.size);
      const enactment = this.enactments.unpack(packed);
      const verdict = verdicts.on(enactment);
      statuses[verdict.status]++;
      if (verdict.status === 'complete') {
        const own = new Set(enactment.entries.map(({ action }) => action));
        const names = actions.filter((action) => own.has(action)).map(({ name }) => name);
        getOrCreate(outcomes, names.join(), () => ({ actions: names, count: 0 })).count++;
      }
      return { packed, verdict };
    });
    const summary = {
      statuses,
      outcomes: [...outcomes.values()].sort((a, b) => b.count - a.count),
      neverHappened: actions.filter((action) => !happened.has(action)).map(({ name }) => name),
      unseenRoles: [...this.unseenRoles()],
    };
    return {
      audited: STATUSES.flatMap((status) => audited.filter(({ verdict }) => verdict.status === status)),
      summary,
    };
  }

  private unseenRoles(): Set<string> {
    return new Set(this.subject.protocol.roles.filter((role) => !this.enactments.seenRoles.has(role)));
  }
}

/** An audit that has read these logs. */
export function auditOf(subject: AuditSubject, logs: readonly Log[]): Audit {
  const audit = new Audit(subject);
  for (const { name, text } of logs) audit.reader(name)(text);
  return audit;
}
