// Who hears what. A role hears of what its messages wait for or are blocked by, and of the names that meet `what`.
// A message has one receiver: a role that waits for it, or else the role that it answers. The others get a copy.
// A `sees` requirement adds a role that hears, and a `never sees` takes a receiver away.
import { namesIn } from '../../condition';
import type { Condition } from '../../protocol';
import { addTo, bestOf, getOrCreate, groupBy, unique } from '../../util/collections';
import type { GeneratedNames } from './generated-names';
import type { Plan } from './plan';
import { adorn, type Draft, type Interest, namesWith, type Schema } from '../schema';

const BYTES_PER_SCHEMA = 800;
/** The strongest first. */
const INTERESTS: Interest[] = ['waits', 'blocked', 'ending', 'required'];

export function route(drafts: readonly Draft[], plan: Plan, names: GeneratedNames): Schema[] {
  const messages = [...groupBy(drafts, ({ name, from, isMarker }) => `${name} ${from} ${isMarker}`).values()];
  const router = new Router(plan, names, new Audience(messages, plan));
  return messages.flatMap((morphs) => router.schemasOf(morphs));
}

/** What one role must hear of a message, and its strongest reason. */
interface News {
  role: string;
  parameters: string[];
  interest: Interest;
}

type Receiver = Pick<Schema, 'to' | 'interest' | 'tiedWith'>;

class Router {
  private readonly forwarded = new Set<string>();

  constructor(
    private readonly plan: Plan,
    private readonly names: GeneratedNames,
    private readonly audience: Audience,
  ) {}

  schemasOf(morphs: Draft[]): Schema[] {
    const news = this.newsOf(morphs);
    const receiver = this.permittedReceiverOf(morphs, news);
    const copies = news.filter(({ role }) => role !== receiver.to).flatMap((own) => this.copiesOf(morphs, own));
    this.plan.budget.reserve(BYTES_PER_SCHEMA * (morphs.length + copies.length));
    this.plan.budget.tick();
    return [...morphs.map((morph) => ({ ...morph, ...receiver })), ...copies];
  }

  private newsOf(morphs: Draft[]): News[] {
    const heard = new Map<string, { name: string; interest: Interest }[]>();
    for (const name of unique(morphs.flatMap((morph) => namesWith(morph, 'out')))) {
      for (const [role, interest] of this.audience.of(name)) {
        if (role !== morphs[0].from) addTo(heard, role, { name, interest });
      }
    }
    return [...heard].map(([role, own]) => ({
      role,
      parameters: own.map(({ name }) => name),
      interest: INTERESTS.filter((interest) => own.some((item) => item.interest === interest))[0],
    }));
  }

  /** The usual receiver, unless it must not see an attribute of the message. Then the role with most use for them. */
  private permittedReceiverOf(morphs: Draft[], news: News[]): Receiver {
    const { protocol, secrets } = this.plan;
    const usual = this.receiverOf(morphs[0], news);
    const carried = secrets.isEmpty ? [] : unique(morphs.flatMap((morph) => namesWith(morph, 'in', 'out')));
    if (secrets.mayReceive(usual.to, carried)) return usual;
    const permitted = protocol.roles.filter((role) => role !== morphs[0].from && secrets.mayReceive(role, carried));
    if (permitted.length === 0) return usual;
    const useFor = (role: string): number =>
      carried.filter((name) => this.plan.carriersOf(name).some((action) => action.role === role)).length;
    const to = bestOf(permitted, useFor);
    return { to, interest: news.find(({ role }) => role === to)?.interest };
  }

  private receiverOf(message: Draft, news: News[]): Receiver {
    const { plan, names } = this;
    const { name, from, origin, isMarker } = message;
    const action = isMarker ? undefined : plan.action(name);
    const answered = action && plan.replies.answeredBy(action)?.role;
    const waiting = news.filter(({ interest }) => interest === 'waits');
    // An ask or a grant goes to the role that waits for it by name, and a tie to the role that is answered.
    const weight = ({ role, parameters }: News): number =>
      (names.reasons.has(name) && parameters.includes(name) ? Infinity : parameters.length) +
      (role === answered ? 0.5 : 0);
    const greatest = Math.max(...waiting.map(weight));
    if (waiting.length > 0) return firstOf(waiting.filter((one) => weight(one) === greatest));
    if (answered !== undefined) return { to: answered, interest: 'answered' };
    const blocked = news.filter(({ interest }) => interest === 'blocked');
    if (blocked.length > 0) return firstOf(blocked);
    const awaited = namesWith(message, 'in').filter((other) => !plan.protocol.keys.includes(other));
    const subjects = isMarker ? awaited.flatMap((other) => plan.bindersOf(other)) : plan.carriersOf(String(origin));
    const [to, ...tiedWith] = plan.replies.partnersOf(from, subjects);
    return { to, tiedWith, interest: news.find(({ role }) => role === to)?.interest };
  }

  private copiesOf(morphs: Draft[], { role, parameters, interest }: News): Schema[] {
    const [{ name, from, origin }] = morphs;
    const always = carriedByAll(morphs);
    const keys = always.filter((carried) => this.plan.protocol.keys.includes(carried));
    const copy = (subject: string, content: string[]): Schema[] => {
      const marker = this.names.copy(subject, String(origin), from, role);
      if (this.forwarded.has(marker)) return [];
      this.forwarded.add(marker);
      const adorned = [...adorn('in', content), ...adorn('out', [marker])];
      return [{ name: marker, from, to: role, origin, parameters: adorned, interest, copyOf: name }];
    };
    const isWanted = (carried: string): boolean =>
      carried === name || keys.includes(carried) || parameters.includes(carried) || this.audience.uses(role, carried);
    const main = parameters.some((bound) => always.includes(bound)) ? copy(name, always.filter(isWanted)) : [];
    // What only some morphs bind travels alone. A copy with morphs of its own could send the poorer one first.
    const occasional = parameters.filter((bound) => !always.includes(bound));
    const whenBound = (bound: string): string =>
      morphs.map((morph) => Number(namesWith(morph, 'in', 'out').includes(bound))).join('');
    const extras = [...groupBy(occasional, whenBound).values()].flatMap((content) =>
      copy(`${name}-${content[0].replace('@', '-')}`, [...keys, name, ...content]),
    );
    return [...main, ...extras];
  }
}

function firstOf([{ role, interest }, ...others]: News[]): Receiver {
  return { to: role, interest, tiedWith: others.map((other) => other.role) };
}

function carriedByAll(morphs: readonly Draft[]): string[] {
  const [first, ...rest] = morphs.map((morph) => namesWith(morph, 'in', 'out'));
  return first.filter((name) => rest.every((others) => others.includes(name)));
}

/** The roles that must be told when a parameter is bound. None is told what a message that it waits for must bring. */
class Audience {
  private readonly listeners = new Map<string, Map<string, Interest>>();
  private readonly awaited = new Map<string, Set<string>>();
  /** What each message carries in all its morphs, by the parameter of its name. */
  private readonly brings: Map<string, string[]>;
  /** The keys that arrive with a parameter, whichever message brings it. */
  private readonly keysWith = new Map<string, string[]>();

  constructor(messages: Draft[][], plan: Plan) {
    const { keys, roles, what, requirements = [] } = plan.protocol;
    const named = messages.filter(([{ isMarker }]) => !isMarker);
    this.brings = new Map(named.map((morphs) => [morphs[0].name, carriedByAll(morphs)]));
    const drafts = messages.flat();
    for (const draft of drafts) {
      const carried = namesWith(draft, 'in', 'out');
      const own = carried.filter((name) => keys.includes(name));
      for (const name of carried.filter((other) => !keys.includes(other))) {
        this.keysWith.set(name, this.keysWith.get(name)?.filter((key) => own.includes(key)) ?? own);
      }
    }
    // A `doneN` only sums up the ending, so it gives its sender no claim to a message.
    for (const draft of drafts) this.addSender(draft, typeof draft.origin === 'number' ? 'ending' : 'waits');
    const comesWith = (key: string, clause: Condition): boolean =>
      namesIn(clause).every((name) => this.keysWith.get(name)?.includes(key));
    const ending = unique(what.flatMap(namesIn)).filter((name) => !what.some((clause) => comesWith(name, clause)));
    for (const name of ending) for (const role of roles) this.add(name, role, 'ending');
    for (const requirement of requirements) {
      if (requirement.kind !== 'sees') continue;
      const { role, attributes } = requirement;
      for (const name of attributes) if (plan.secrets.mayReceive(role, [name])) this.add(name, role, 'required');
    }
  }

  of(name: string): Iterable<[role: string, Interest]> {
    return this.listeners.get(name) ?? [];
  }

  uses(role: string, name: string): boolean {
    return this.awaited.get(role)?.has(name) ?? false;
  }

  private addSender(draft: Draft, interest: Interest): void {
    const awaited = namesWith(draft, 'in');
    const gathered = draft.each?.flatMap(({ condition }) => namesIn(condition)) ?? [];
    const broughtBy = (name: string): string[] =>
      this.brings.get(name)?.filter((other) => !this.brings.has(other)) ?? this.keysWith.get(name) ?? [];
    const brought = new Set(awaited.flatMap(broughtBy));
    for (const name of [...awaited, ...gathered]) {
      getOrCreate(this.awaited, draft.from, () => new Set()).add(name);
      if (!brought.has(name)) this.add(name, draft.from, interest);
    }
    for (const name of namesWith(draft, 'nil')) if (this.brings.has(name)) this.add(name, draft.from, 'blocked');
  }

  private add(name: string, role: string, interest: Interest): void {
    const roles = getOrCreate(this.listeners, name, () => new Map<string, Interest>());
    if (INTERESTS.indexOf(interest) <= INTERESTS.indexOf(roles.get(role) ?? interest)) roles.set(role, interest);
  }
}
