// What `each` and `one` rely on: the key that they range over, and for `each` an action that closes that key.
import { type Condition, namesIn } from '../condition';
import { binds, type Action, type Protocol } from '../protocol';
import { getOrCreate, unique } from '../util/collections';
import { keyStructureOf } from './keys';
import type { Model } from './model';
import { type Precedence, precedenceOf } from './precedence';

/** The key over which `each condition` ranges. Undefined unless all that has these names has just that key more. */
export function keyOfEach(protocol: Protocol, waiter: Action, condition: Condition): string | undefined {
  if (!keyStructureOf(protocol).nests) return undefined;
  const names = namesIn(condition);
  const carriers = protocol.actions.filter((action) => names.some((name) => binds(action, name)));
  const further = unique(carriers.flatMap(({ keys }) => keys)).filter((key) => !waiter.keys.includes(key));
  const wanted = [...waiter.keys, ...further];
  const hasThoseKeys = ({ keys }: Action): boolean => wanted.every((key) => keys.includes(key));
  const namesKey = names.some((name) => wanted.includes(name));
  return further.length === 1 && carriers.every(hasThoseKeys) && !namesKey ? further[0] : undefined;
}

/** The key that the action may mark with `one`: its innermost, if some action lacks it. */
export function keyOfOne(protocol: Protocol, action: Action): string | undefined {
  const { nests, varying } = keyStructureOf(protocol);
  return nests ? varying.findLast((key) => action.keys.includes(key)) : undefined;
}

export class Closing {
  private readonly precedence: Precedence;
  private readonly starters = new Map<string, Action[]>();

  constructor(private readonly model: Model) {
    this.precedence = precedenceOf(model);
  }

  /** The actions with the key that do not wait for another one with the same binding. */
  startersOf(key: string): Action[] {
    return getOrCreate(this.starters, key, () =>
      this.model.carriersOf(key).filter((action) => !this.precedence.isBoundBefore(key, action)),
    );
  }

  /** The actions that have just the waiter's keys. One of them can close a key that lies right inside those. */
  peersOf({ keys }: Action): Action[] {
    const hasSameKeys = (other: Action): boolean =>
      other.keys.length === keys.length && other.keys.every((key) => keys.includes(key));
    return this.model.protocol.actions.filter(hasSameKeys);
  }

  /** The waiter's peers that have a `nogo` toward each starter of the key. */
  closersOf(waiter: Action, key: string): Action[] {
    const starters = this.startersOf(key);
    return this.peersOf(waiter).filter((peer) => this.unblockedBy(peer, starters).length === 0);
  }

  /** Those of the actions toward which the source has no `nogo`. */
  unblockedBy({ name }: Action, actions: readonly Action[]): Action[] {
    const targets = this.model.protocol.nogo.filter(({ source }) => source === name).map(({ target }) => target);
    return actions.filter((action) => !targets.includes(action.name));
  }

  /** The waiter's peers that could close the key if they had a `nogo`: it names them, and no starter waits for them. */
  wouldBeClosersOf(waiter: Action, key: string): Action[] {
    const comesFirst = ({ name }: Action): boolean =>
      this.startersOf(key).some((starter) => this.precedence.isBoundBefore(name, starter));
    return this.peersOf(waiter).filter((peer) => waiter.waits.includes(peer.name) && !comesFirst(peer));
  }

  /** A closer that has always happened before the waiter can. */
  awaitedCloser(waiter: Action, key: string): Action | undefined {
    return this.closersOf(waiter, key).find(({ name }) => this.precedence.isBoundBefore(name, waiter));
  }
}
