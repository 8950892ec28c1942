// A fault of the check, told as the message race behind it and pinned on a line of the source.
import { printCondition } from '../condition';
import { clip, listOf } from '../util/words';
import type { Fault } from './check/check';
import type { LostOutcome } from './check/source-side';
import type { Cause } from './coordination';
import type { Group } from './groups';
import type { Plan } from './plan';
import { namesWith, type Schema } from './schema';

/** The constraint at fault: the two actions of a conflict, or an attribute's ranking. */
export type Culprit = { kind: 'nono' | 'nogo'; actions: [string, string] } | { kind: 'sayso'; attribute: string };

export interface Flight {
  name: string;
  from: string;
  to: string;
  /** Moments, from 0. Each send and each reception has its own. */
  sent: number;
  received: number;
  /** One of the two messages that cross. */
  racing: boolean;
}

export interface Race {
  culprit?: Culprit;
  /** One sentence. */
  story: string;
  /** Empty where no single enactment shows the fault. */
  flights: Flight[];
}

export function raceOfCause({ fault, lostOutcome }: Cause, plan: Plan, group: Group): Race {
  if (fault) return raceBehind(fault, plan, group);
  const story = lostOutcome
    ? `Without one, no enactment ends with ${describeLostOutcome(lostOutcome)}.`
    : 'These actions have too many enactments to check for races.';
  return { culprit: firstConstraint(plan, group), story, flights: [] };
}

export function describeLostOutcome({ performed, omitted }: LostOutcome): string {
  const present = performed.length > 0 ? listOf(performed) : 'nothing';
  return omitted.length > 0 ? `${present} but not ${listOf(omitted, 'or')}` : `all of ${present}`;
}

/** `group` is the one that is to blame, where that is known. */
export function raceBehind(fault: Fault, plan: Plan, group?: Group): Race {
  const flights = flightsOf(fault);
  const outcome = describeBreach(fault);
  const actions = fault.sends.map(({ schema }) => plan.action(schema.name));
  for (const [index, action] of actions.entries()) {
    const blocker =
      action &&
      (!group || group.actions.includes(action)) &&
      plan.blockersOf(action).find((other) => actions.slice(0, index).includes(other));
    const constraint = blocker && plan.model.conflicts.constraint(blocker.name, action.name);
    if (!constraint) continue;
    for (const racing of [index, actions.indexOf(blocker)]) flights[racing].racing = true;
    const story = `${action.role} sends ${action.name} while ${blocker.name} is in flight, and ${outcome}.`;
    return { culprit: { kind: constraint.kind, actions: [blocker.name, action.name] }, story, flights };
  }
  for (const [index, { schema }] of fault.sends.entries()) {
    const attribute = namesWith(schema, 'nil').find(
      (name) =>
        actions[index]?.attributes.includes(name) &&
        (!group || group.contested.some(({ names }) => names.includes(name))),
    );
    if (attribute === undefined) continue;
    flights[index].racing = true;
    return {
      culprit: { kind: 'sayso', attribute },
      story: `${schema.from} sends ${schema.name} and leaves ${attribute} to a lower rank, and ${outcome}.`,
      flights,
    };
  }
  const culprit = group && firstConstraint(plan, group);
  const waiting =
    culprit?.kind === 'sayso'
      ? `${group?.contested[0].chain[1]} waits for the right to bind ${culprit.attribute} that it is never handed`
      : 'The messages are sent with no handshake';
  return { culprit, story: `${waiting}, and ${outcome}.`, flights };
}

function firstConstraint(plan: Plan, { actions, contested }: Group): Culprit | undefined {
  if (contested.length > 0) return { kind: 'sayso', attribute: contested[0].names[0] };
  for (const action of actions) {
    const blocker = plan.blockersOf(action).find(({ role }) => role !== action.role);
    const constraint = blocker && plan.model.conflicts.constraint(blocker.name, action.name);
    if (constraint) return { kind: constraint.kind, actions: [blocker.name, action.name] };
  }
  return undefined;
}

function describeBreach(fault: Fault): string {
  switch (fault.kind) {
    case 'bound-twice':
      return `${fault.parameter} is bound twice`;
    case 'nono':
      return `both ${fault.actions[0]} and ${fault.actions[1]} happen`;
    case 'not-in-source':
      return `no enactment of the source has just ${listOf(fault.actions)}`;
    case 'incomplete':
      return `the enactment ends without ${clip(printCondition(fault.missing))}`;
    case 'lost':
      return `${fault.action} can never be sent`;
  }
}

/** Each message arrives when its receiver first needs it, or else at the end. */
function flightsOf({ sends }: Fault): Flight[] {
  const flights: Flight[] = [];
  const knowledge = new Map<string, Set<string>>();
  const learn = (role: string, schema: Schema): void => {
    knowledge.set(role, new Set([...(knowledge.get(role) ?? []), ...namesWith(schema, 'in', 'out')]));
  };
  let moment = 0;
  for (const { schema, known } of sends) {
    const guards = namesWith(schema, 'nil', 'out');
    const mentioned = new Set(
      sends.filter((send) => send.schema.from === schema.from).flatMap((send) => namesWith(send.schema, 'nil', 'out')),
    );
    for (const [index, flight] of flights.entries()) {
      const content = namesWith(sends[index].schema, 'in', 'out');
      const needed = namesWith(schema, 'in').some(
        (name) => content.includes(name) && !knowledge.get(schema.from)?.has(name),
      );
      const taken = content.every((name) => !guards.includes(name) && (known.includes(name) || !mentioned.has(name)));
      if (flight.to !== schema.from || flight.received >= 0 || !needed || !taken) continue;
      flight.received = moment++;
      learn(schema.from, sends[index].schema);
    }
    learn(schema.from, schema);
    flights.push({ name: schema.name, from: schema.from, to: schema.to, sent: moment++, received: -1, racing: false });
  }
  for (const flight of flights) if (flight.received < 0) flight.received = moment++;
  return flights;
}
