// The lines of an enactment in the terms of its version, and the faults that one line shows by itself.
import { type Action, type Event, keyStructureOf, listOf, type Protocol } from '@langshaw/core';
import type { Form, StoredLine } from '../enactments/line-store';
import { asName, type LogPlace } from '../report/report';
import type { Rule } from '../report/rule';

/** A line that says that an action of the protocol has happened. */
export interface Entry extends LogPlace {
  action: Action;
  /** The role that wrote it. */
  writer: string;
  /** Whether the action's own role says that it has performed it. */
  performs: boolean;
  /** The JSON of the value of each varying key of the action, outer ones first. */
  keyValues: string[];
  /** The JSON of each attribute of the action. It is empty where the line does not have it. */
  values: string[];
}

/** A broken rule, with the lines that show it. */
export interface LoggedFault {
  reason: string;
  role?: string;
  rule?: Rule;
  places: LogPlace[];
  /** The actions that break it. */
  events: Event[];
}

export interface LoggedEnactment {
  entries: Entry[];
  /** The first that a single line shows. */
  fault?: LoggedFault;
}

/** How to read all lines of one form. The places are in their texts, and -1 where they lack a value. */
type FormLayout = { action: Action; keyPlaces: number[]; valuePlaces: number[] } | Omit<LoggedFault, 'places'>;

export class Entries {
  /** By the index of the form. */
  private readonly layouts: (FormLayout | undefined)[] = [];

  constructor(private readonly protocol: Protocol) {}

  of(lines: readonly StoredLine[]): LoggedEnactment {
    const enactment: LoggedEnactment = { entries: [], fault: undefined };
    for (const { form, texts, log, line } of lines) {
      if (!showsAction(form)) continue;
      const layout = (this.layouts[form.index] ??= this.layoutOf(form));
      if ('reason' in layout) {
        enactment.fault ??= { ...layout, places: [{ log, line }] };
        continue;
      }
      enactment.entries.push({
        log,
        line,
        action: layout.action,
        writer: form.role,
        performs: form.kind === 'performs',
        keyValues: layout.keyPlaces.map((place) => texts[place]),
        values: layout.valuePlaces.map((place) => (place < 0 ? '' : texts[place])),
      });
    }
    return enactment;
  }

  private layoutOf(form: Form): FormLayout {
    const { role, keys, furtherKeys, attributes } = form;
    const performs = form.kind === 'performs';
    const action = this.protocol.actions.find(({ name }) => name === form.action);
    const fault = (objection: string): FormLayout => ({
      reason: `${asName(role)} ${performs ? 'performed' : 'heard of'} ${asName(form.action)}${objection}.`,
      role: performs ? asName(role) : undefined,
      rule: action && { action: action.name },
      events: [{ role: performs || !action ? asName(role) : action.role, action: asName(form.action) }],
    });
    if (!action) return fault(', but the protocol has no such action');
    if (performs && role !== action.role) return fault(`, but only ${action.role} may`);
    if (keys.length !== action.keys.length || !keys.every((key) => action.keys.includes(key)))
      return fault(` with ${printKeyNames(keys)}, but it has ${printKeyNames(action.keys)}`);
    const ownKeys = keyStructureOf(this.protocol).varying.filter((key) => keys.includes(key));
    const placeOf = (name: string): number =>
      attributes.includes(name) ? furtherKeys.length + attributes.indexOf(name) : -1;
    return {
      action,
      keyPlaces: ownKeys.map((key) => furtherKeys.indexOf(key)),
      valuePlaces: action.attributes.map(placeOf),
    };
  }
}

export function showsAction({ kind }: Form): boolean {
  return kind === 'performs' || kind === 'hears';
}

function printKeyNames(keys: string[]): string {
  return keys.length === 0 ? 'no key' : `the ${keys.length > 1 ? 'keys' : 'key'} ${listOf(keys.map(asName))}`;
}
