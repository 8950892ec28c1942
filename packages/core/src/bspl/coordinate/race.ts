// A fault of the check, told as the message race behind it and pinned on a line of the source.
import { printCondition } from '../../condition';
import { fits } from '../../semantics/instances';
import { clip, forOneBinding, listOf } from '../../util/words';
import type { Fault } from '../check/fault';
import type { Message, Trace } from '../check/network';
import type { LostOutcome } from '../check/outcomes';
import type { Group } from '../translate/groups';
import type { Plan } from '../translate/plan';
import type { Cause } from './coordinate';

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

export function raceOfCause(cause: Cause, plan: Plan, group: Group): Race {
  const told = (story: string): Race => ({ culprit: firstConstraint(plan, group), story, flights: [] });
  switch (cause.kind) {
    case 'fault':
      return raceBehind(cause.fault, plan, group, 'Without a handshake, ');
    case 'lost-outcome':
      return told(`Without a handshake, no enactment could end with ${describeLostOutcome(cause.outcome)}.`);
    case 'unreached':
      return told(`Without a handshake, no enactment could meet "${clip(cause.requirement.text)}".`);
    case 'too-many-morphs':
      return told('Without a handshake, an action would need too many forms of its message.');
    case 'count': {
      const { closer, starter } = cause.counted;
      const story = `Without a handshake, ${describeUncounted(cause.counted)}.`;
      return { culprit: { kind: 'nogo', actions: [closer.name, starter.name] }, story, flights: [] };
    }
    case 'undecided':
      return told('The protocol is too large to check for races.');
  }
}

export function describeUncounted({ key, closer, starter }: NonNullable<Group['counted']>): string {
  return `${closer.role} could not count the bindings of ${key}, because ${starter.role} could send ${starter.name} while ${closer.name} is in flight`;
}

export function describeLostOutcome({ performed, omitted, keys }: LostOutcome): string {
  const present = performed.length > 0 ? listOf(performed) : 'nothing';
  const actions = omitted.length > 0 ? `${present} but not ${listOf(omitted, 'or')}` : `all of ${present}`;
  return actions + forOneBinding(keys);
}

/** `group` is the one that is to blame, where that is known. `lead` starts the story. */
export function raceBehind(fault: Fault, plan: Plan, group?: Group, lead = ''): Race {
  const sends = fault.trace.filter(({ kind }) => kind === 'send').map(({ message }) => message);
  const flights = flightsOf(fault.trace, sends);
  const result = describeFault(fault, plan);
  const actions = sends.map(({ schema }) => plan.action(schema.name));
  for (const [index, action] of actions.entries()) {
    if (!action || (group && !group.actions.includes(action))) continue;
    const blockers = plan.blockersOf(action);
    const blocks = ({ address }: Message, place: number): boolean =>
      blockers.some((blocker) => blocker === actions[place]) && fits(address, sends[index].address);
    const crossed = sends.slice(0, index).findIndex(blocks);
    const blocker = actions[crossed]?.name;
    const constraint = blocker && plan.model.conflicts.constraint(blocker, action.name);
    if (!constraint) continue;
    for (const racing of [index, crossed]) flights[racing].racing = true;
    const story = `${lead}${action.role} could send ${action.name} while ${blocker} is in flight. Then ${result}.`;
    return { culprit: { kind: constraint.kind, actions: [blocker, action.name] }, story, flights };
  }
  for (const [index, { schema, nils }] of sends.entries()) {
    const isContested = (name: string): boolean => !group || group.contested.some(({ names }) => names.includes(name));
    const attribute = nils.find((name) => actions[index]?.attributes.includes(name) && isContested(name));
    if (attribute === undefined) continue;
    flights[index].racing = true;
    const story = `${lead}${schema.from} could send ${schema.name} and leave ${attribute} to a lower rank. Then ${result}.`;
    return { culprit: { kind: 'sayso', attribute }, story, flights };
  }
  const culprit = group && firstConstraint(plan, group);
  return { culprit, story: `${lead || 'As the messages stand, '}${result}.`, flights };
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

function describeFault(fault: Fault, plan: Plan): string {
  switch (fault.kind) {
    case 'bound-twice':
      return `${fault.parameter} could be bound twice`;
    case 'nono':
      return `both ${fault.actions[0]} and ${fault.actions[1]} could happen`;
    case 'not-in-source':
      return `just ${listOf(fault.actions)} could happen, which no enactment of the source allows`;
    case 'incomplete':
      return `the enactment could end without ${clip(printCondition(fault.missing))}`;
    case 'lost':
      return `${plan.action(fault.action)?.role} could never send ${fault.action}${fault.twice ? ' for a second binding' : ''}`;
    case 'uninformed':
      return `${fault.role} might never hear how ${clip(printCondition(fault.missing))} was met`;
    case 'requirement':
      return `the requirement "${clip(fault.requirement.text)}" could be broken`;
    case 'ends-early':
      return `the enactment could end without ${fault.action}, which the source would still perform`;
  }
}

/** One for each of the sends. What the trace does not deliver arrives at the end. */
function flightsOf(trace: Trace, sends: Message[]): Flight[] {
  const momentsOf = (wanted: 'send' | 'receive'): Map<Message, number> =>
    new Map(trace.flatMap(({ kind, message }, moment) => (kind === wanted ? [[message, moment]] : [])));
  const [sent, received] = [momentsOf('send'), momentsOf('receive')];
  let end = trace.length;
  return sends.map((message) => {
    const { name, from, to } = message.schema;
    return { name, from, to, sent: sent.get(message) ?? 0, received: received.get(message) ?? end++, racing: false };
  });
}
