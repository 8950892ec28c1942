// Each value has the type that the protocol declares for its attribute.
import { type TypeSchema, typeSchemasOf } from '@langshaw/contract';
import { type Action, clip, type Protocol, unique, withEscapes } from '@langshaw/core';
import type { StoredLine } from '../enactments/line-store';
import { whyWrong } from '../records/typed-values';
import type { Entry, LoggedFault } from './entries';

export class TypeCheck {
  private readonly schemas: Map<string, TypeSchema>;

  /** `firstBindersOf` gives the actions that may find an attribute unbound, and bind it. */
  constructor(
    protocol: Protocol,
    private readonly firstBindersOf: (attribute: string) => Action[],
  ) {
    this.schemas = new Map(Object.entries(typeSchemasOf(protocol) ?? {}));
  }

  /** A quick test, for each enactment of a large log. Most lines repeat a value, which is then checked once. */
  areRight(lines: readonly StoredLine[]): boolean {
    if (this.schemas.size === 0) return true;
    const checked = new Map<string, string>();
    for (const { form, texts } of lines) {
      for (const [index, attribute] of form.attributes.entries()) {
        const text = texts[form.furtherKeys.length + index];
        if (checked.get(attribute) !== text && this.problemOf(attribute, text)) return false;
        checked.set(attribute, text);
      }
    }
    return true;
  }

  faultIn(entries: readonly Entry[]): LoggedFault | undefined {
    for (const attribute of this.schemas.keys()) {
      const wrong = entries.filter((entry) => this.problemOf(attribute, valueIn(entry, attribute)));
      if (wrong.length === 0) continue;
      const bindings = wrong.filter(({ action }) => this.firstBindersOf(attribute).includes(action));
      const cited = bindings.find(({ performs }) => performs) ?? bindings.at(0) ?? wrong[0];
      const [text, { action }] = [valueIn(cited, attribute), cited];
      return {
        reason: `${attribute} is ${withEscapes(clip(text))} in ${action.name}, but ${this.problemOf(attribute, text)}.`,
        role: culpritOf(attribute, bindings, entries),
        rule: { action: action.name, typed: attribute },
        places: [{ log: cited.log, line: cited.line }],
        events: [{ role: action.role, action: action.name }],
      };
    }
    return undefined;
  }

  /** `text` is JSON, or empty where the line has no such value. */
  private problemOf(attribute: string, text: string): string | undefined {
    const schema = this.schemas.get(attribute);
    return schema && text !== '' ? whyWrong(schema, JSON.parse(text), attribute) : undefined;
  }
}

/** The role that has bound the wrong value. Undefined where several may have, or where its own log has another value. */
function culpritOf(attribute: string, bindings: Entry[], entries: readonly Entry[]): string | undefined {
  const isDenied = (claim: Entry): boolean =>
    entries.some(
      (own) =>
        own.performs &&
        own.action === claim.action &&
        own.keyValues.join() === claim.keyValues.join() &&
        !['', valueIn(claim, attribute)].includes(valueIn(own, attribute)),
    );
  const roles = unique(bindings.filter((entry) => entry.performs || !isDenied(entry)).map(({ action }) => action.role));
  return roles.length === 1 ? roles[0] : undefined;
}

function valueIn({ action, values }: Entry, attribute: string): string {
  return values[action.attributes.indexOf(attribute)] ?? '';
}
