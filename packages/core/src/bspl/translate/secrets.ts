// The `never sees` requirements that the compiler can try to keep: which roles must not receive which attributes.
import { namesIn } from '../../condition';
import type { Action, Protocol } from '../../protocol';
import { addTo } from '../../util/collections';

export class Secrets {
  /** For each attribute, the roles that it is hidden from. */
  private readonly barred = new Map<string, string[]>();

  /** `actions` are those that can happen. A role that performs one with the attribute must see it. So must all, where `what` names it. */
  constructor({ requirements = [], what }: Protocol, actions: readonly Action[]) {
    const inWhat = new Set(what.flatMap(namesIn));
    for (const requirement of requirements) {
      if (requirement.kind !== 'never-sees') continue;
      const { role, attributes } = requirement;
      const own = actions.filter((action) => action.role === role).flatMap((action) => action.attributes);
      for (const name of attributes) if (!own.includes(name) && !inWhat.has(name)) addTo(this.barred, name, role);
    }
  }

  get isEmpty(): boolean {
    return this.barred.size === 0;
  }

  hiddenFrom(name: string): readonly string[] {
    return this.barred.get(name) ?? [];
  }

  mayReceive(role: string, names: readonly string[]): boolean {
    return this.isEmpty || names.every((name) => !this.hiddenFrom(name).includes(role));
  }
}
