// Sorts the lines of logs into enactments, and finds the faults that one line shows by itself.
import type { Action, Protocol } from '../../protocol';
import { keyStructureOf } from '../../semantics/keys';
import { getOrCreate } from '../../util/collections';
import { isFailure } from '../../util/failure';
import { listOf } from '../../util/words';
import { type Entry, EntryStore } from './entry-store';
import { canonicalJson, type Claim, parseLogLine } from './log-line';
import { type KeyValues, type LogPlace, quote, type UnreadableLine } from './report';

/** A broken rule, with the lines that show it. */
export interface LoggedFault {
  reason: string;
  role?: string;
  /** A line of the protocol, or the action whose declaration is the rule. */
  rule?: number | Action;
  places: LogPlace[];
}

export interface LoggedEnactment {
  keys: KeyValues;
  entries: Entry[];
  /** The first that a single line shows. */
  fault?: LoggedFault;
}

/** The same, with its entries still packed. */
export type PackedEnactment = Omit<LoggedEnactment, 'entries'> & { list: number };

export class Enactments {
  readonly all = new Map<string, PackedEnactment>();
  readonly unreadable: UnreadableLine[] = [];
  /** The roles that have written a line. */
  readonly seenRoles = new Set<string>();
  readonly happened = new Set<Action>();
  private readonly store: EntryStore;
  private readonly hasOnlyAsciiNames: boolean;
  private readonly sharedKeys: string[];
  private readonly actions: Map<string, { action: Action; ownKeys: string[] }>;

  constructor(protocol: Protocol) {
    this.store = new EntryStore(protocol.actions);
    this.hasOnlyAsciiNames = /^[ -~]*$/.test(JSON.stringify([protocol.roles, protocol.actions]));
    const { varying } = keyStructureOf(protocol);
    const ownKeysOf = ({ keys }: Action): string[] => varying.filter((key) => keys.includes(key));
    this.actions = new Map(protocol.actions.map((action) => [action.name, { action, ownKeys: ownKeysOf(action) }]));
    this.sharedKeys = protocol.actions.at(0)?.keys.filter((key) => !varying.includes(key)) ?? [];
  }

  /** A blank line is passed over. */
  add(text: string, place: LogPlace): void {
    // This also drops a byte-order mark, which logs that were joined have in their middle.
    const trimmed = text.trim();
    if (trimmed === '') return;
    const line = parseLogLine(trimmed, this.hasOnlyAsciiNames);
    if (isFailure(line)) return void this.unreadable.push({ ...place, ...line });
    this.seenRoles.add(line.role);
    if (line.claim) this.addClaim(line.role, line.claim, place);
  }

  unpack({ keys, fault, list }: PackedEnactment): LoggedEnactment {
    return { keys, fault, entries: this.store.entriesOf(list) };
  }

  private addClaim(role: string, claim: Claim, { log, line }: LogPlace): void {
    const enactment = this.enactmentOf(claim.keys);
    const known = this.actions.get(claim.action);
    const fault = faultOf(role, claim, known?.action);
    if (known) this.happened.add(known.action);
    if (fault) enactment.fault ??= { ...fault, places: [{ log, line }] };
    if (fault || !known) return;
    const { action, ownKeys } = known;
    const keyValues = ownKeys.map((key) => JSON.stringify(String(claim.keys[key])));
    const values = action.attributes.map((name) =>
      Object.hasOwn(claim.values, name) ? canonicalJson(claim.values[name]) : '',
    );
    enactment.list = this.store.append(enactment.list, {
      log,
      line,
      action,
      performs: claim.performs,
      keyValues,
      values,
    });
  }

  /** The number 17 and the text "17" are the same value of a key. */
  private enactmentOf(keys: KeyValues): PackedEnactment {
    let identity = '';
    for (const key of this.sharedKeys) {
      const value = Object.hasOwn(keys, key) ? String(keys[key]) : undefined;
      identity += value === undefined ? '-' : `${value.length}:${value}`;
    }
    return getOrCreate(this.all, identity, () => {
      const present = this.sharedKeys.filter((key) => Object.hasOwn(keys, key));
      return { keys: Object.fromEntries(present.map((key) => [key, keys[key]])), list: EntryStore.EMPTY };
    });
  }
}

function faultOf(role: string, claim: Claim, action?: Action): Omit<LoggedFault, 'places'> | undefined {
  // Nearly every line is right, so nothing is worded before a fault is found.
  const fault = (objection: string): Omit<LoggedFault, 'places'> => ({
    reason: `${asName(role)} ${claim.performs ? 'performed' : 'heard of'} ${asName(claim.action)}${objection}.`,
    role: claim.performs ? asName(role) : undefined,
    rule: action,
  });
  if (!action) return fault(', but the protocol has no such action');
  if (claim.performs && role !== action.role) return fault(`, but only ${action.role} may`);
  const keys = Object.keys(claim.keys);
  if (keys.length === action.keys.length && keys.every((key) => action.keys.includes(key))) return undefined;
  return fault(` with ${printKeyNames(keys)}, but it has ${printKeyNames(action.keys)}`);
}

function printKeyNames(keys: string[]): string {
  return keys.length === 0 ? 'no key' : `the ${keys.length > 1 ? 'keys' : 'key'} ${listOf(keys.map(asName))}`;
}

/** What does not look like a name is quoted. */
function asName(text: string): string {
  return /^[\p{L}\p{N}_@-]{1,80}$/u.test(text) ? text : quote(text);
}
