// BSPL's Send and Receive for one role, with the two reductions that keep the check small: a role takes in a
// message only when a send needs it, and a send that competes with nothing goes at once.
import { getOrCreate } from '../util/collections';
import type { NameSets } from './certainty';
import { type Bspl, namesWith, type Schema } from './schema';

export interface Rule {
  schema: Schema;
  sender: number;
  receiver: number;
  ins: bigint;
  outs: bigint;
  /** What the sender must not know: its `nil` and `out` parameters. */
  guards: bigint;
  /** The keys that it binds. Once one is bound, binding it afresh starts another enactment. */
  freshKeys: bigint;
  eager: boolean;
}

export interface Move {
  rule: Rule;
  next: Local;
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

/** `mayGoAtOnce` says whether the states before a send can be skipped, if it competes with nothing. */
export function rulesOf(
  { schemas, keys }: Bspl,
  roles: string[],
  sets: NameSets,
  mayGoAtOnce: (schema: Schema) => boolean,
): Rule[] {
  const binders = new Map<string, number>();
  const guarded = new Set<string>();
  for (const schema of schemas) {
    for (const name of namesWith(schema, 'out')) binders.set(name, (binders.get(name) ?? 0) + 1);
    for (const name of namesWith(schema, 'nil')) guarded.add(`${schema.from} ${name}`);
  }
  const allKeys = sets.of(keys);
  const place = new Map(roles.map((role, index) => [role, index]));
  return schemas.map((schema) => {
    const [outs, nils] = [namesWith(schema, 'out'), namesWith(schema, 'nil')];
    const freshKeys = sets.of(outs) & allKeys;
    const alone =
      nils.every((name) => !binders.has(name)) &&
      outs.every((name) => binders.get(name) === 1 && !guarded.has(`${schema.from} ${name}`));
    return {
      schema,
      sender: place.get(schema.from) ?? 0,
      receiver: place.get(schema.to) ?? 0,
      ins: sets.of(namesWith(schema, 'in')),
      outs: sets.of(outs),
      guards: sets.of([...outs, ...nils]),
      freshKeys,
      eager: alone && freshKeys === 0n && mayGoAtOnce(schema),
    };
  });
}

export class Agent {
  private readonly locals = new Map<string, Local>();
  /** Learning anything else changes nothing for this role. */
  private readonly relevant: bigint;
  /** Learning anything else takes no choice away. */
  private readonly harmful: bigint;

  /** `charge` is told of the work done, in rules tried. */
  constructor(
    private readonly rules: Rule[],
    private readonly charge: (work: number) => void,
  ) {
    this.relevant = rules.reduce((set, { ins, guards }) => set | ins | guards, 0n);
    this.harmful = rules.reduce((set, { guards, freshKeys }) => set | (guards & ~freshKeys), 0n);
  }

  start(): Local {
    return this.intern(0n, []);
  }

  /** Where the first move's rule is eager and needs no reception, it is the only one. */
  moves(local: Local): Move[] {
    return (local.moves ??= this.findMoves(local));
  }

  lastResorts(local: Local): Rule[] {
    if (local.lastResorts) return local.lastResorts;
    const all = local.pending.reduce((a, b) => a | b, local.known);
    return (local.lastResorts = this.rules.filter(({ ins, guards }) => (guards & all) === 0n && (ins & all) === ins));
  }

  post(local: Local, rule: Rule): Local {
    return getOrCreate(local.afterPost, rule, () =>
      this.intern(local.known, [...local.pending, (rule.ins | rule.outs) & this.relevant]),
    );
  }

  private findMoves({ known, pending }: Local): Move[] {
    this.charge(this.rules.length);
    const open = this.rules.filter(({ guards }) => (guards & known) === 0n);
    const eager = open.find((rule) => rule.eager && (rule.ins & known) === rule.ins);
    if (eager) return [{ rule: eager, next: this.intern(known | eager.outs, pending) }];
    return open.flatMap((rule) => {
      const usable = pending.filter((content) => (content & rule.guards) === 0n && (content & rule.ins) !== 0n);
      const reached = new Set([known]);
      const moves: Move[] = [];
      for (const knowledge of reached) {
        const missing = rule.ins & ~knowledge;
        if (missing === 0n) moves.push({ rule, next: this.intern(knowledge | rule.outs, pending) });
        for (const content of usable) if (content & missing & -missing) reached.add(knowledge | content);
        this.charge(usable.length);
      }
      return moves;
    });
  }

  private intern(knowledge: bigint, contents: bigint[]): Local {
    this.charge(4 + 2 * contents.length);
    const known = contents.reduce(
      (set, content) => (content & this.harmful & ~knowledge ? set : set | content),
      knowledge,
    );
    const pending = [...new Set(contents.map((content) => content & ~known))]
      .filter((content) => content !== 0n)
      .sort((a, b) => (a < b ? -1 : 1));
    const key = [known, ...pending].map((set) => set.toString(32)).join();
    return getOrCreate(this.locals, key, () => ({ id: this.locals.size, known, pending, afterPost: new Map() }));
  }
}
