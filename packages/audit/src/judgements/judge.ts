// The verdict on one enactment: by its own version, and by what the logs of its own parties can show.
import { type Failure, getOrCreate, isFailure, listOf } from '@langshaw/core';
import type { PackedEnactment } from '../enactments/enactments';
import { showsAction } from './entries';
import type { StoredLine } from '../enactments/line-store';
import type { Parties } from '../records/log-line';
import {
  asName,
  type AuditedEnactment,
  type LogPlace,
  printParty,
  quote,
  type Replay,
  type Assessment,
} from '../report/report';
import { type Ruling, Rulings } from './rulings';
import type { AuditSubject, Versions } from '../versions';
import type { Writers } from '../enactments/writers';

export interface Judgement {
  audited: AuditedEnactment;
  /** Undefined where the audit was not given its version. */
  subject?: AuditSubject;
  replay: () => Omit<Replay, keyof AuditedEnactment>;
}

/** How much of an enactment the logs can show. */
interface Sight {
  /** The roles that may have done anything. */
  unseen: string[];
  /** The roles whose logs have an unreadable line, which may stand for any of their actions. */
  doubted: string[];
  doubts: LogPlace[];
}

const NO_ROLES: string[] = [];

export class Judge {
  /** The parties of the judged enactments that wrote no line, where others in their role did. */
  readonly unseenParties = new Map<string, { role: string; party: string }>();
  private readonly rulings = new Map<AuditSubject, Rulings>();
  /** The party in each role. Enactments with the same parties share one object, which saves memory. */
  private readonly casts = new Map<string[], Map<Parties, Record<string, string>>>();
  private readonly seenRoles: ReadonlySet<string>;

  /** `lastTime` is the latest time in the logs. */
  constructor(
    private readonly versions: Versions,
    private readonly writers: Writers,
    private readonly lastTime: number,
  ) {
    this.seenRoles = new Set(writers.roles);
  }

  on(enactment: PackedEnactment, lines: readonly StoredLine[]): Judgement {
    const subject = this.subjectOf(enactment);
    if (isFailure(subject)) {
      const audited = this.described(enactment, NO_ROLES, { status: 'undecided', reason: subject.problem });
      return { audited, replay: () => ({ steps: [], notes: [], offending: [] }) };
    }
    const rulings = getOrCreate(this.rulings, subject, () => new Rulings(subject));
    const { roles } = subject.protocol;
    const sight = this.sightOf(enactment, roles, lines);
    const { assessment, replay } = rulingOn(rulings, enactment, lines, sight);
    return { audited: this.described(enactment, roles, this.withHistory(assessment, lines)), subject, replay };
  }

  private subjectOf({ versions }: PackedEnactment): AuditSubject | Failure {
    if (versions.length === 0) return this.versions.first;
    if (versions.length === 1) return this.versions.find(versions[0]);
    const names = listOf(versions.map(asName));
    return { problem: `Its lines name the versions ${names}, and the logs cannot show whose rules it had to keep.` };
  }

  private sightOf(enactment: PackedEnactment, roles: string[], lines: readonly StoredLine[]): Sight {
    const sight: Sight = { unseen: [], doubted: [], doubts: [] };
    for (const role of roles) {
      const party = partyOf(enactment, role);
      const writer = this.writers.find(role, party);
      if (!writer && this.seenRoles.has(role)) this.unseenParties.set(`${role} ${party}`, { role, party });
      if (!writer || (writer.isPruned && !lines.some(({ form }) => form.role === role))) {
        sight.unseen.push(role);
        continue;
      }
      const doubts = this.writers.doubtsAbout(writer);
      if (doubts.length > 0) sight.doubted.push(role);
      sight.doubts.push(...doubts.filter((doubt) => !sight.doubts.some((known) => isSamePlace(known, doubt))));
    }
    return sight;
  }

  /** Logs that name neither a version nor a party get neither in their report. */
  private described(enactment: PackedEnactment, roles: string[], assessment: Assessment): AuditedEnactment {
    const { keys, parties, versions } = enactment;
    if (versions.length === 0 && parties.length === 0) return { keys, ...assessment };
    const casts = getOrCreate(this.casts, roles, () => new Map<Parties, Record<string, string>>());
    const defaults = (): (readonly [string, string])[] => roles.map((role) => [role, role]);
    const cast = getOrCreate(casts, parties, () => Object.fromEntries([...defaults(), ...parties]));
    const audited = { keys, parties: cast, version: versions.length === 1 ? versions[0] : undefined, ...assessment };
    return assessment.role === undefined ? audited : { ...audited, party: partyOf(enactment, assessment.role) };
  }

  /** Adds that the enactment was abandoned, or how long it has waited. No rule of the protocol decides these. */
  private withHistory(assessment: Assessment, lines: readonly StoredLine[]): Assessment {
    const { status, unconfirmed } = assessment;
    if (status === 'violated' || status === 'undecided') return assessment;
    const abandonment = lines.find(({ form }) => form.kind === 'abandoned');
    if (abandonment) return { status: 'abandoned', ...whyAbandoned(abandonment), unconfirmed };
    if (status === 'complete') return assessment;
    const since = lines.reduce((last, { form, time }) => (showsAction(form) && time > last ? time : last), -Infinity);
    if (since === -Infinity) return assessment;
    return { ...assessment, since: new Date(since).toISOString(), waitedSeconds: (this.lastTime - since) / 1000 };
  }
}

/** A violation counts only if it stays one, whatever the unreadable lines hold. */
function rulingOn(rulings: Rulings, enactment: PackedEnactment, lines: readonly StoredLine[], sight: Sight): Ruling {
  const { unseen, doubted, doubts } = sight;
  const excused = [...unseen, ...doubted];
  const strict = rulings.on(lines, unseen, excused);
  if (strict.assessment.status !== 'violated' || doubted.length === 0) return strict;
  const lenient = rulings.on(lines, excused, excused);
  const { status, unconfirmed } = lenient.assessment;
  if (status === 'violated') return lenient;
  const writers = doubted.map((role) => printParty(role, partyOf(enactment, role)));
  const reason = `The other lines do not explain it, but one from ${listOf(writers, 'or')} that could not be read might.`;
  return { ...lenient, assessment: { status: 'undecided', reason, logLines: doubts, unconfirmed } };
}

function whyAbandoned({ form, texts }: StoredLine): Pick<Assessment, 'reason' | 'abandonedBy'> {
  const [peer, reason] = texts.slice(form.furtherKeys.length).map((text) => JSON.parse(text) as string);
  const deed = peer === '' ? 'It was abandoned' : `${asName(peer)} abandoned it`;
  return { reason: reason === '' ? `${deed}.` : `${deed}: ${quote(reason, 300)}.`, abandonedBy: peer || undefined };
}

function partyOf({ parties }: PackedEnactment, role: string): string {
  return parties.find(([other]) => other === role)?.[1] ?? role;
}

function isSamePlace(a: LogPlace, b: LogPlace): boolean {
  return a.log === b.log && a.line === b.line;
}
