// BSPL's Send and Receive for one role, with the two reductions that keep the check small: a role takes in a
// message only when a send needs it, and a send that competes with nothing goes at once.
import { getOrCreate } from '../../util/collections';
import { canSend, type Rule, union } from './rules';

export interface Move {
  rule: Rule;
  next: Local;
  /** It competes with nothing and needs no reception, so no other move need be tried first. */
  isEager?: boolean;
}

/** What a role knows, and what is on its way to it. There is one object for each such state. */
export interface Local {
  id: number;
  known: bigint;
  pending: bigint[];
  moves?: Move[];
  /** What it can send once all has arrived. */
  lastResorts?: Rule[];
  afterPost: Map<Rule, Local>;
}

export interface AgentSetting {
  rules: Rule[];
  eagerRules: ReadonlySet<Rule>;
  /** Learning anything else changes nothing for this role, now or later. */
  relevant: bigint;
  /** What a message that is not among the rules may tell it, apart from the rest of the message that binds it. */
  overheard: bigint;
  /** Is told of the work done, in rules tried. */
  charge: (work: number) => void;
}

export class Agent {
  private readonly locals = new Map<string, Local>();
  /** Learning anything else takes no choice away. */
  private readonly harmful: bigint;

  constructor(private readonly setting: AgentSetting) {
    this.harmful = union(setting.rules.map(({ guards, staleAfter }) => guards & ~staleAfter));
  }

  start(known: bigint): Local {
    return this.intern(known, []);
  }

  moves(local: Local): Move[] {
    return (local.moves ??= this.findMoves(local));
  }

  lastResorts(local: Local): Rule[] {
    const all = knownInTheEnd(local);
    return (local.lastResorts ??= this.setting.rules.filter((rule) => canSend(rule, all)));
  }

  post(local: Local, rule: Rule): Local {
    return getOrCreate(local.afterPost, rule, () => {
      const content = rule.content & this.setting.relevant;
      if (content === 0n) return local;
      const apart = content & this.harmful ? eachFactOf(content & this.setting.overheard) : [];
      return this.intern(local.known, [...local.pending, content, ...apart]);
    });
  }

  private findMoves({ known, pending }: Local): Move[] {
    const { rules, eagerRules, relevant, charge } = this.setting;
    charge(rules.length);
    const after = (rule: Rule, knowledge: bigint): Local => this.intern((knowledge | rule.content) & relevant, pending);
    const eager = rules.find((rule) => eagerRules.has(rule) && canSend(rule, known));
    if (eager) return [{ rule: eager, next: after(eager, known), isEager: true }];

    const moves: Move[] = [];
    for (const rule of rules.filter(({ guards }) => (guards & known) === 0n)) {
      const usable = pending.filter((content) => (content & rule.guards) === 0n);
      const reached = new Set([known]);
      for (const knowledge of reached) {
        const missing = rule.needs.find((need) => (need & knowledge) === 0n);
        if (missing === undefined) moves.push({ rule, next: after(rule, knowledge) });
        else for (const content of usable) if (content & missing) reached.add(knowledge | content);
        charge(usable.length);
      }
    }
    return moves;
  }

  private intern(knowledge: bigint, contents: bigint[]): Local {
    this.setting.charge(4 + 2 * contents.length);
    const harmless = contents.filter((content) => (content & this.harmful & ~knowledge) === 0n);
    const known = knowledge | union(harmless);
    const pending = [...new Set(contents.map((content) => content & ~known))]
      .filter((content) => content !== 0n)
      .sort((a, b) => (a < b ? -1 : 1));
    const key = [known, ...pending].map((set) => set.toString(32)).join();
    return getOrCreate(this.locals, key, () => ({ id: this.locals.size, known, pending, afterPost: new Map() }));
  }
}

export function knownInTheEnd({ known, pending }: Local): bigint {
  return known | union(pending);
}

function eachFactOf(facts: bigint): bigint[] {
  const each: bigint[] = [];
  for (let rest = facts; rest !== 0n; rest &= rest - 1n) each.push(rest & -rest);
  return each;
}
