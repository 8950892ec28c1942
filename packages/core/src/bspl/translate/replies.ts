// Whom an action answers. The order of `who` decides only where the protocol gives no reason at all.
import { namesIn } from '../../condition';
import { namesInEach, type Action } from '../../protocol';
import { bestOf, unique } from '../../util/collections';
import { stronglyConnectedComponents } from '../../util/graph';
import type { SourceFacts } from './source-facts';

export class Replies {
  /** The length of the longest chain of waiting that ends in each action. */
  private readonly depths = new Map<Action, number>();
  /** The action of another role that each answers, directly or through actions of its own role. */
  private readonly answered = new Map<Action, Action>();

  constructor(private readonly facts: SourceFacts) {
    const suppliers = new Map(facts.actions.map((action) => [action, this.suppliersOf(action)]));
    const depthOf = (action: Action): number => this.depths.get(action) ?? 0;
    for (const action of stronglyConnectedComponents(facts.actions, (other) => suppliers.get(other) ?? []).flat()) {
      const own = suppliers.get(action) ?? [];
      this.depths.set(action, 1 + own.reduce((deepest, supplier) => Math.max(deepest, depthOf(supplier)), 0));
      const others = own.flatMap((supplier) =>
        supplier.role === action.role ? (this.answered.get(supplier) ?? []) : supplier,
      );
      if (others.length > 0) this.answered.set(action, bestOf(others.toReversed(), depthOf));
    }
  }

  /** The action that supplied what this one waited for last. */
  answeredBy(action: Action): Action | undefined {
    return this.answered.get(action);
  }

  /** The best receivers, in the order of the text, for a message of this role about these actions that nobody needs. */
  partnersOf(role: string, subjects: Action[]): string[] {
    const { facts } = this;
    const related = subjects.flatMap((action) => [
      [action],
      [this.answeredBy(action) ?? []].flat(),
      facts.victimsOf(action),
      facts.blockersOf(action),
      action.attributes.flatMap((name) => facts.carriersOf(name)),
    ]);
    const nearest = [...related, facts.actions].find((actions) => actions.some((other) => other.role !== role));
    const roles = nearest?.map((action) => action.role) ?? facts.protocol.roles;
    return unique(roles).filter((other) => other !== role);
  }

  private suppliersOf(action: Action): Action[] {
    const { facts } = this;
    const needed = [...action.keys, ...action.attributes].filter((name) => !facts.bindersOf(name).includes(action));
    const names = [...needed, ...action.waits.flatMap(namesIn), ...namesInEach(action)];
    return names.flatMap((name) => facts.bindersOf(name)).filter((other) => other !== action);
  }
}
