// The names in a log, as the protocol has them.
import { groupBy, type Protocol, unique } from '@langshaw/core';
import type { JsonObject } from './json-text';

/** For all versions of a protocol together. */
export class Names {
  readonly roles: ReadonlySet<string>;
  readonly attributes: ReadonlySet<string>;
  private readonly rolesByFold: Map<string, string[]>;
  /** If all names are ASCII, the slow normalisation of Unicode is skipped. */
  private readonly areAscii: boolean;

  constructor(protocols: readonly Protocol[]) {
    const roles = unique(protocols.flatMap((protocol) => protocol.roles));
    const actions = protocols.flatMap((protocol) => protocol.actions);
    this.roles = new Set(roles);
    this.attributes = new Set(actions.flatMap(({ attributes }) => attributes));
    this.rolesByFold = groupBy(roles, folded);
    this.areAscii = /^[ -~]*$/.test(JSON.stringify([roles, actions]));
  }

  /** `bank` means `Bank`, unless it could mean another role too. */
  role(written: string): string {
    if (this.roles.has(written)) return written;
    const candidates = this.rolesByFold.get(folded(written));
    return candidates?.length === 1 ? candidates[0] : this.normal(written);
  }

  /** In Unicode NFC. */
  normal(written: string): string {
    return this.areAscii ? written : written.normalize();
  }

  withNormalFields(object: JsonObject): JsonObject {
    if (this.areAscii) return object;
    return Object.fromEntries(Object.entries(object).map(([name, value]) => [name.normalize(), value]));
  }
}

export function folded(name: string): string {
  return name.trim().normalize().toLowerCase();
}
