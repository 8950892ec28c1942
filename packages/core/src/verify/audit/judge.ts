// The verdict on one enactment: by its own version, and by what the logs of its own parties can show.
import { getOrCreate } from '../../util/collections';
import { type Failure, isFailure } from '../../util/failure';
import { listOf } from '../../util/words';
import type { PackedEnactment } from './enactments';
import { showsAction } from './entries';
import type { StoredLine } from './line-store';
import type { Parties } from './reading/log-line';
import { asName, type AuditedEnactment, type LogPlace, printParty, quote, type Replay, type Verdict } from './report';
import { type Ruling, Verdicts } from './verdicts';
import type { AuditSubject, Versions } from './versions';
import type { Writers } from './writers';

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
  /** The others, where a line that could not be read may hold any of their actions. */
  doubted: string[];
  doubts: LogPlace[];
}

const NO_ROLES: string[] = [];

export class Judge {
  /** The parties of the judged enactments that wrote no line, where others in their role did. */
  readonly unseenParties = new Map<string, { role: string; party: string }>();
  private readonly verdicts = new Map<AuditSubject, Verdicts>();
  /** By roles and parties, so that enactments share them. */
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
    const verdicts = getOrCreate(this.verdicts, subject, () => new Verdicts(subject));
    const { roles } = subject.protocol;
    const sight = this.sightOf(enactment, roles, lines);
    const { verdict, replay } = rulingOn(verdicts, enactment, lines, sight);
    return { audited: this.described(enactment, roles, this.withStanding(verdict, lines)), subject, replay };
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
  private described(enactment: PackedEnactment, roles: string[], verdict: Verdict): AuditedEnactment {
    const { keys, parties, versions } = enactment;
    if (versions.length === 0 && parties.length === 0) return { keys, ...verdict };
    const casts = getOrCreate(this.casts, roles, () => new Map<Parties, Record<string, string>>());
    const defaults = (): (readonly [string, string])[] => roles.map((role) => [role, role]);
    const cast = getOrCreate(casts, parties, () => Object.fromEntries([...defaults(), ...parties]));
    const audited = { keys, parties: cast, version: versions.length === 1 ? versions[0] : undefined, ...verdict };
    return verdict.role === undefined ? audited : { ...audited, party: partyOf(enactment, verdict.role) };
  }

  /** Adds what no rule decides: that it was abandoned, or how long it has waited. */
  private withStanding(verdict: Verdict, lines: readonly StoredLine[]): Verdict {
    const { status, unconfirmed } = verdict;
    if (status === 'violated' || status === 'undecided') return verdict;
    const abandonment = lines.find(({ form }) => form.kind === 'abandoned');
    if (abandonment) return { status: 'abandoned', ...whyAbandoned(abandonment), unconfirmed };
    if (status === 'complete') return verdict;
    const since = lines.reduce((last, { form, time }) => (showsAction(form) && time > last ? time : last), -Infinity);
    if (since === -Infinity) return verdict;
    return { ...verdict, since: new Date(since).toISOString(), waitedSeconds: (this.lastTime - since) / 1000 };
  }
}

/** A violation counts only if it stays one, whatever the unreadable lines hold. */
function rulingOn(verdicts: Verdicts, enactment: PackedEnactment, lines: readonly StoredLine[], sight: Sight): Ruling {
  const { unseen, doubted, doubts } = sight;
  const excused = [...unseen, ...doubted];
  const strict = verdicts.on(lines, unseen, excused);
  if (strict.verdict.status !== 'violated' || doubted.length === 0) return strict;
  const lenient = verdicts.on(lines, excused, excused);
  const { status, unconfirmed } = lenient.verdict;
  if (status === 'violated') return lenient;
  const writers = doubted.map((role) => printParty(role, partyOf(enactment, role)));
  const reason = `The other lines do not explain it, but one from ${listOf(writers, 'or')} that could not be read might.`;
  return { ...lenient, verdict: { status: 'undecided', reason, logLines: doubts, unconfirmed } };
}

function whyAbandoned({ form, texts }: StoredLine): Pick<Verdict, 'reason' | 'abandonedBy'> {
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
