// Whose logs are there, and how far each can be trusted to have all that its party did.
import { getOrCreate } from '@langshaw/core';
import type { LogLine } from '../records/log-line';
import type { LogPlace } from '../report/report';

/** A party in a role. */
export interface Writer {
  role: string;
  party: string;
  /** Its history lacks some enactments altogether. */
  isPruned: boolean;
  /** Lines that may hold any of its actions. */
  doubts: LogPlace[];
}

const MAX_DOUBTS_KEPT = 8;
/**
 * A line with one of these events and no party is from the party that has its role's name.
 * A line with any other event and no party is an aside: it shows its role, and not its party.
 */
const SIGNED_EVENTS = new Set(['performs', 'hears', 'listens', 'history']);

export class Writers {
  private readonly byRole = new Map<string, Map<string, Writer>>();
  /** Unreadable lines that name a role, in a log that does not show who plays it. */
  private readonly doubtsByRole = new Map<string, LogPlace[]>();
  private readonly ofThisLog = new Set<Writer>();
  private readonly rolesOfAsides = new Set<string>();

  /** Each role that has written a line. */
  get roles(): string[] {
    return [...this.byRole.keys()];
  }

  /** Undefined for a party that has written no line. */
  find(role: string, party: string): Writer | undefined {
    return this.byRole.get(role)?.get(party);
  }

  doubtsAbout(writer: Writer): LogPlace[] {
    const ofRole = this.doubtsByRole.get(writer.role);
    return ofRole ? [...writer.doubts, ...ofRole] : writer.doubts;
  }

  /** For each line of the log that is being read. */
  note(line: LogLine): void {
    const { role, party, event, isPruned } = line;
    if (party === undefined && !SIGNED_EVENTS.has(event)) return void this.rolesOfAsides.add(role);
    const writer = this.find(role, party ?? role) ?? this.add(role, party ?? role);
    this.ofThisLog.add(writer);
    writer.isPruned ||= isPruned;
  }

  /** Notes a line with an unknown event, which may stand for an action. */
  doubt({ role, party = role }: LogLine, place: LogPlace): void {
    keep(this.add(role, party).doubts, [place]);
  }

  /** An unreadable line may be from any writer of its log, or from a role that it names. */
  endLog(unreadable: readonly LogPlace[], namedRoles: ReadonlySet<string>): void {
    const roles = new Set([...this.ofThisLog].map(({ role }) => role));
    for (const role of this.rolesOfAsides) if (!roles.has(role)) this.add(role, role);
    for (const { doubts } of this.ofThisLog) keep(doubts, unreadable);
    for (const role of namedRoles) {
      if (roles.has(role)) continue;
      const doubts = getOrCreate(this.doubtsByRole, role, (): LogPlace[] => []);
      keep(doubts, unreadable);
    }
    this.ofThisLog.clear();
    this.rolesOfAsides.clear();
  }

  private add(role: string, party: string): Writer {
    const parties = getOrCreate(this.byRole, role, () => new Map<string, Writer>());
    const writer = getOrCreate(parties, party, () => ({ role, party, isPruned: false, doubts: [] }));
    this.ofThisLog.add(writer);
    return writer;
  }
}

function keep(doubts: LogPlace[], more: readonly LogPlace[]): void {
  for (const { log, line } of more.slice(0, MAX_DOUBTS_KEPT - doubts.length)) doubts.push({ log, line });
}
