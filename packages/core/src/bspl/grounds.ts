// How a name can have come to be bound when an action is sent, for pruning its morphs.
import type { Action } from '../protocol';
import { getOrCreate } from '../util/collections';
import { type Certainty, certainty } from './certainty';
import type { Plan } from './plan';

export class Grounds {
  private readonly byKeys = new Map<string, Certainty>();
  /** The names whose binding is the same for every instance of every action. */
  private readonly shared: bigint;

  /** `alwaysBinds` leaves out what an action may delegate. */
  constructor(
    private readonly plan: Plan,
    private readonly alwaysBinds: (action: Action) => string[],
  ) {
    const { sets, actions, varyingKeys, protocol } = plan;
    const perInstance = actions.filter(({ keys }) => keys.some((key) => varyingKeys.has(key)));
    const sharedKeys = protocol.keys.filter((key) => !varyingKeys.has(key));
    this.shared =
      ~sets.of(perInstance.flatMap((action) => [action.name, ...action.keys, ...action.attributes])) |
      sets.of(sharedKeys);
  }

  /** For each of the givers, what is then certainly bound for this instance of the action. */
  through(action: Action, givers: Action[]): bigint[] {
    const known = this.certaintyFor(action);
    return [...new Set(givers.map((giver) => known.after(giver)))];
  }

  ofName(action: Action, name: string): bigint[] {
    const { plan } = this;
    const bit = plan.sets.bit(name);
    const ways = this.through(action, plan.bindersOf(name));
    // Another binding of one of the action's other keys is another instance, and that may have bound this key.
    const byOtherInstance =
      action.keys.includes(name) && action.keys.some((key) => key !== name && plan.varyingKeys.has(key));
    return ways.map((way) => bit | (byOtherInstance ? way & this.shared : way));
  }

  private certaintyFor(action: Action): Certainty {
    const { plan } = this;
    const varying = action.keys.filter((key) => plan.varyingKeys.has(key));
    return getOrCreate(this.byKeys, varying.join(' '), () =>
      certainty(plan.actions, plan.sets, {
        own: (other) => plan.sets.of(this.alwaysBinds(other)),
        needs: (other) => [...other.waits, ...other.attributes.filter((name) => !plan.bindersOf(name).includes(other))],
        givers: (name) => plan.bindersOf(name),
        // Past an action that lacks one of our keys, the trail may lead to other instances than ours.
        mask: (other) => (varying.every((key) => other.keys.includes(key)) ? -1n : this.shared),
      }),
    );
  }
}
