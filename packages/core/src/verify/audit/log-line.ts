// One line of a log: a JSON object, as the generated agents print it.
import type { Failure } from '../../util/failure';
import { type KeyValues, quote } from './report';

export interface LogLine {
  /** Who wrote it. */
  role: string;
  /** Undefined for an event other than `performs` and `hears`. */
  claim?: Claim;
}

/** That an action has happened. */
export interface Claim {
  performs: boolean;
  action: string;
  keys: KeyValues;
  values: JsonObject;
}

type JsonObject = Record<string, unknown>;

const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;
/** Past 15 digits, two numbers can read as the same float. */
const LONG_INTEGER = /^-?\d{16,}$/;
const MAX_DEPTH = 500;

/** Names come back in Unicode NFC, as the protocol has them. That takes time, and is needless where its names are ASCII. */
export function parseLogLine(text: string, hasOnlyAsciiNames: boolean): LogLine | Failure {
  let line = parseObject(text);
  if (line && (hasLongInteger(line.keys) || hasLongInteger(line.values)))
    line = parseObject(withLongIntegersQuoted(text));
  if (!line) return { problem: whyNoObject(text) };
  const { role, event = 'performs', action, keys, values = null } = hasOnlyAsciiNames ? line : withNormalNames(line);
  if (typeof role !== 'string') return { problem: 'It has no "role" with the name of the role that wrote it.' };
  if (typeof event !== 'string') return { problem: 'Its "event" is not a text.' };
  if (event !== 'performs' && event !== 'hears') return { role };
  if (typeof action !== 'string') return { problem: 'It has no "action" with the name of the action.' };
  if (!isObject(keys)) return { problem: 'It has no "keys" with an object that gives the value of each key.' };
  if (values !== null && !isObject(values)) return { problem: 'Its "values" is not an object.' };
  for (const key in keys) {
    if (typeof keys[key] !== 'string' && typeof keys[key] !== 'number')
      return { problem: `The value of its key ${quote(key)} is neither a text nor a number.` };
  }
  for (const name in values) {
    if (isDeeperThan(values[name], MAX_DEPTH))
      return { problem: `The value of ${quote(name)} is over ${MAX_DEPTH} levels deep.` };
  }
  return { role, claim: { performs: event === 'performs', action, keys: keys as KeyValues, values: values ?? {} } };
}

/** Equal for equal values, because the fields of each object are sorted. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join()}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const fields = Object.entries(value).map(([name, part]) => `${JSON.stringify(name)}:${canonicalJson(part)}`);
  return `{${fields.sort().join()}}`;
}

function parseObject(text: string): JsonObject | undefined {
  // To throw is slow, and a file that is no log would do it on each line.
  if (!text.startsWith('{')) return undefined;
  try {
    return JSON.parse(text) as JsonObject;
  } catch {
    return undefined;
  }
}

function whyNoObject(text: string): string {
  if (!text.startsWith('{')) return `It is not a JSON object: ${quote(text)}.`;
  if (!text.endsWith('}')) return 'It is cut short: the JSON object does not end.';
  return `It is not valid JSON: ${quote(text)}.`;
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function hasLongInteger(object: unknown): boolean {
  if (!isObject(object)) return false;
  for (const name in object) if (typeof object[name] === 'number' && Math.abs(object[name]) >= 1e15) return true;
  return false;
}

function withLongIntegersQuoted(text: string): string {
  return text.replace(STRING_OR_NUMBER, (token) => (LONG_INTEGER.test(token) ? `"${token}"` : token));
}

function withNormalNames({ role, event, action, keys, values }: JsonObject): JsonObject {
  const normal = (name: unknown): unknown => (typeof name === 'string' ? name.normalize() : name);
  const renamed = (object: unknown): unknown =>
    isObject(object)
      ? Object.fromEntries(Object.entries(object).map(([name, value]) => [name.normalize(), value]))
      : object;
  return { role: normal(role), event, action: normal(action), keys: renamed(keys), values: renamed(values) };
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((part) => isDeeperThan(part, depth - 1));
}
