// What one JSON object of a log says, as the generated agents print it.
import { isVersion } from '@langshaw/contract';
import { type Failure, isFailure } from '@langshaw/core';
import { type KeyValues, quote } from '../report/report';
import { canonicalJson, spellingOf } from './equal-values';
import { isObject, type JsonObject } from './json-text';
import { folded, type Names } from './names';

export interface LogLine {
  /** The role that wrote it. */
  role: string;
  /** The party that wrote it, by the line's `parties`. Without those, only a first line or a violation names it. */
  party?: string;
  /** In small letters, if it is one of ours. */
  event: string;
  /** The roles that are not played by the party of their own name, sorted. */
  parties: Parties;
  version?: string;
  /** In milliseconds since 1970, or NaN. */
  time: number;
  /** There for `performs` and `hears`. */
  action?: string;
  /** There for those and for `abandoned`. */
  keys?: KeyValues;
  /** The canonical JSON of each value, for the attributes that some version has. */
  values: [attribute: string, json: string][];
  peer?: string;
  reason?: string;
  isPruned: boolean;
}

export type Parties = readonly (readonly [role: string, party: string])[];

export const EVENTS: ReadonlySet<string> = new Set(
  'performs hears listens history ends refused timer open counts enactment abandoned violation'.split(' '),
);
const OTHER_SPELLINGS = new Map([
  ['perform', 'performs'],
  ['performed', 'performs'],
  ['hear', 'hears'],
  ['heard', 'hears'],
]);
const NO_PARTIES: Parties = [];
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/;
const MAX_DEPTH = 500;
/** A key with more digits is reported as a text, so that no reader of the report rounds it. */
const LARGEST_SHORT_NUMBER = 1e15 - 1;

/** `text` is the JSON of the object. */
export function readLogLine(object: JsonObject, text: string, names: Names): LogLine | Failure {
  const { role: writtenRole, event: writtenEvent = 'performs', version, parties: writtenCast } = object;
  if (typeof writtenRole !== 'string') return { problem: 'It has no "role" with the name of the role that wrote it.' };
  if (typeof writtenEvent !== 'string') return { problem: 'Its "event" is not a text.' };
  // A log may have fields of its own with these names. Only the forms that agents write have a meaning.
  const cast = isCast(writtenCast) ? writtenCast : null;
  const role = names.role(writtenRole);
  const event = eventOf(writtenEvent);
  const parties = cast === null ? NO_PARTIES : partiesOf(cast, names);

  const showsAction = event === 'performs' || event === 'hears';
  const action = textOf(object.action);
  if (showsAction && action === undefined) return { problem: 'It has no "action" with the name of the action.' };
  const spelling = mayHaveNumbers(object.keys) || mayHaveNumbers(object.values) ? spellingOf(text) : undefined;
  const keys = keysOf(object.keys, spelling?.keys, names);
  const hasKeys = typeof keys !== 'string';
  if (!hasKeys && (showsAction || event === 'abandoned')) return { problem: keys };
  const values = showsAction ? valuesOf(object.values ?? {}, spelling?.values, names) : [];
  if (isFailure(values)) return values;

  const namedParty = hasKeys && event !== 'violation' ? undefined : textOf(object.party);
  return {
    role,
    party: parties.find(([other]) => other === role)?.[1] ?? (cast === null ? namedParty : role),
    event,
    parties,
    version: isVersion(version) ? version : undefined,
    time: timeOf(object.time),
    action: action === undefined ? undefined : names.normal(action),
    keys: hasKeys ? keys : undefined,
    values,
    peer: textOf(object.peer),
    reason: textOf(object.reason),
    isPruned: object.pruned === true,
  };
}

/** In milliseconds since 1970. Returns NaN for anything but a time in ISO 8601. */
export function timeOf(time: unknown): number {
  return typeof time === 'string' && ISO_TIME.test(time) ? Date.parse(time) : NaN;
}

function eventOf(written: string): string {
  if (EVENTS.has(written)) return written;
  const event = folded(written);
  return OTHER_SPELLINGS.get(event) ?? (EVENTS.has(event) ? event : written);
}

function isCast(value: unknown): value is Record<string, string> {
  if (!isObject(value)) return false;
  for (const role in value) if (typeof value[role] !== 'string') return false;
  return true;
}

function partiesOf(cast: Record<string, string>, names: Names): Parties {
  const parties: [string, string][] = [];
  for (const written in cast) {
    const [role, party] = [names.role(written), cast[written]];
    if (party !== role && party !== written) parties.push([role, party]);
  }
  return parties.length > 1 ? parties.sort(([a], [b]) => (a < b ? -1 : 1)) : parties;
}

/** Returns the problem as a plain text, because a key can have any name, "problem" too. */
function keysOf(keys: unknown, spelling: unknown, names: Names): KeyValues | string {
  if (!isObject(keys)) return 'It has no "keys" with an object that gives the value of each key.';
  for (const key in keys) {
    const value = keys[key];
    if (typeof value === 'string') continue;
    if (typeof value !== 'number') return `The value of its key ${quote(key)} is neither a text nor a number.`;
    if (!isObject(spelling)) continue;
    const exact = canonicalJson(value, spelling[key]);
    if (exact !== String(value) || Math.abs(value) > LARGEST_SHORT_NUMBER) keys[key] = exact;
  }
  return names.withNormalFields(keys) as KeyValues;
}

function valuesOf(values: unknown, spelling: unknown, names: Names): LogLine['values'] | Failure {
  if (!isObject(values)) return { problem: 'Its "values" is not an object.' };
  const known: LogLine['values'] = [];
  for (const written in values) {
    if (isDeeperThan(values[written], MAX_DEPTH))
      return { problem: `The value of ${quote(written)} is over ${MAX_DEPTH} levels deep.` };
    const name = names.normal(written);
    if (names.attributes.has(name))
      known.push([name, canonicalJson(values[written], (spelling as JsonObject | undefined)?.[written])]);
  }
  return known;
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

function mayHaveNumbers(object: unknown): boolean {
  if (!isObject(object)) return false;
  for (const name in object) if (typeof object[name] !== 'string') return true;
  return false;
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((part) => isDeeperThan(part, depth - 1));
}
