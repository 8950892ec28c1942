// BSPL's Send and Receive with no reduction: every order of sends and receptions. It tests the checker in src.
import type { Bspl, Schema } from '../../src/bspl/schema';
import type { Action, Protocol } from '../../src/protocol';
import { Exhaustive, fits, type Occurrence, type State } from './exhaustive';

/** A schema with bindings for its keys. Its `action` has as attributes all that it carries. */
type Message = Occurrence & { schema: Schema };

export interface Enactments {
  /** The first four points of the promise hold. */
  right: boolean;
  /** The fifth holds: each role hears names that meet `what`. */
  allInformed: boolean;
  sent: Set<Schema>;
  /** How many outcomes of the source are never reached. */
  lostOutcomes: number;
}

function names(schema: Schema, ...adornments: string[]): string[] {
  return schema.parameters.filter(({ adornment }) => adornments.includes(adornment)).map(({ name }) => name);
}

/** Undefined past `most` states. */
export function enactAll(source: Protocol, bspl: Bspl, most: number, bindings = 1): Enactments | undefined {
  const plain = new Exhaustive(source, bindings);
  const sourceStates = plain.states({ most });
  if (!sourceStates) return undefined;
  const nameOf = (state: State): string => state.map((done) => plain.all.indexOf(done)).join();
  const reachable = new Set(sourceStates.map(nameOf));
  const asAction = (schema: Schema): Action => {
    const carried = names(schema, 'in', 'out');
    return {
      name: '',
      role: '',
      keys: carried.filter((name) => bspl.keys.includes(name)),
      attributes: carried,
      waits: [],
    };
  };
  const varying = bspl.keys.filter((key) => source.actions.some(({ keys }) => !keys.includes(key)));
  const messages = bspl.schemas.flatMap((schema): Message[] => {
    let ats: Record<string, number>[] = [{}];
    for (const key of varying.filter((name) => asAction(schema).keys.includes(name)))
      ats = ats.flatMap((at) => Array.from({ length: bindings }, (_, index) => ({ ...at, [key]: index + 1 })));
    return ats.map((at) => ({ schema, at, action: asAction(schema) }));
  });
  const binds = (message: Message, name: string): boolean => names(message.schema, 'out').includes(name);
  const result = { right: true, allInformed: true, sent: new Set<Schema>() };
  const reached = new Map<string, State>();
  // One character for each message: not sent, in flight, or received.
  const states = new Set(['-'.repeat(messages.length)]);
  for (const state of states) {
    if (states.size > most) return undefined;
    const past = messages.filter((_, index) => state[index] !== '-');
    const seenBy = (role: string): Message[] =>
      messages.filter(({ schema }, index) =>
        schema.from === role ? state[index] !== '-' : schema.to === role && state[index] === 'r',
      );
    const knowledge = new Map(source.roles.map((role) => [role, seenBy(role)]));
    const canSend = (message: Message): boolean =>
      message.schema.parameters.every(
        ({ name, adornment }) =>
          plain.holds(knowledge.get(message.schema.from) ?? [], name, message) === (adornment === 'in') &&
          !(adornment === 'out' && bspl.keys.includes(name) && plain.holds(past, name, message)),
      );
    const sendable = messages.filter((message, index) => state[index] === '-' && canSend(message));
    for (const [index, message] of messages.entries()) {
      if (state[index] !== 'f' && !sendable.includes(message)) continue;
      result.sent.add(message.schema);
      states.add(state.slice(0, index) + (state[index] === '-' ? 'f' : 'r') + state.slice(index + 1));
    }
    const performed = plain.all.filter((next) =>
      past.some((done) => binds(done, next.action.name) && fits(done, next)),
    );
    const clash = (a: Message, b: Message): boolean =>
      a !== b && fits(a, b) && names(a.schema, 'out').some((name) => binds(b, name));
    reached.set(nameOf(performed), performed);
    result.right &&=
      !past.some((a) => past.some((b) => clash(a, b))) &&
      plain.brokenPairs(performed).length === 0 &&
      reachable.has(nameOf(performed));

    const startsAnother = (next: Message): boolean =>
      varying.some((key) => binds(next, key) && past.some(({ at }) => key in at));
    if (state.includes('f') || !sendable.every(startsAnother)) continue;
    const views = plain.viewsOf(performed);
    const meets = (seen: State, goals: Protocol['what']): boolean =>
      goals.every((goal) => views.every((view) => plain.holds(seen, goal, view)));
    const bound = past.map((done) => ({
      ...done,
      action: { ...done.action, attributes: names(done.schema, 'out') },
    }));
    result.right &&= meets(bound, [...bspl.publics, ...source.what]);
    result.allInformed &&= [...knowledge.values()].every((seen) => meets(seen, source.what));
  }
  const possible = new Set(plain.states({ oneAtATime: true })?.flat());
  result.right &&= [...possible].every((instance) => [...reached.values()].some((state) => state.includes(instance)));
  const lost = sourceStates.filter((state) => plain.isFinished(state) && !reached.has(nameOf(state)));
  return { ...result, lostOutcomes: lost.length };
}
