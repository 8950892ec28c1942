// The bindings that an enactment has started. Nobody is obliged to start another.
import { getOrCreate } from '../util/collections';
import { type Address, addressKey, type Instance, restrict } from './instances';
import type { KeyStructure } from './keys';

/** The part of a model that this needs. */
interface Instances {
  instances: Instance[];
  keyStructure: KeyStructure;
}

/** A snapshot: it does not follow the run that it was made from. */
export class StartedBindings {
  /** For a key and the bindings of its outer keys, each binding in use with its number in the order of first use. */
  private readonly started = new Map<string, Map<number, number>>();

  /** `performed` is in the order of the enactment. */
  constructor(
    private readonly model: Instances,
    private readonly performed: readonly number[],
  ) {
    for (const id of performed) {
      const instance = model.instances[id];
      for (const [index, key] of instance.keys.entries()) {
        const numbers = getOrCreate(this.started, scopeOf(this.model, instance, key), () => new Map<number, number>());
        if (!numbers.has(instance.values[index])) numbers.set(instance.values[index], numbers.size + 1);
      }
    }
  }

  /** The key to which the instance would give a fresh binding, though that key has one already for its outer keys. */
  keyRestartedBy(id: number): string | undefined {
    const instance = this.model.instances[id];
    const isFresh = (key: number, index: number): boolean =>
      this.started.get(scopeOf(this.model, instance, key))?.has(instance.values[index]) === false;
    const key = instance.keys.find(isFresh);
    return key === undefined ? undefined : this.model.keyStructure.varying[key];
  }

  /** The address of a performed instance, with the bindings of each key numbered in the order of their first use. */
  renumbered(id: number): Address {
    const instance = this.model.instances[id];
    const numberOf = (key: number, index: number): number =>
      this.started.get(scopeOf(this.model, instance, key))?.get(instance.values[index]) ?? 1;
    return { keys: instance.keys, values: instance.keys.map(numberOf) };
  }

  /** Whether the step gives each fresh binding the next free number. Any other step is such a one, renamed. */
  startsInOrder(step: readonly number[]): boolean {
    if (step.every((id) => this.model.instances[id].keys.length === 0)) return true;
    const { started } = new StartedBindings(this.model, [...this.performed, ...step]);
    return [...started.values()].every((numbers) => [...numbers.keys()].every((value) => value <= numbers.size));
  }
}

/** Equal for two instances with this key exactly when they agree on the keys above it. */
export function scopeOf({ keyStructure }: Pick<Instances, 'keyStructure'>, address: Address, key: number): string {
  const { varying, outer } = keyStructure;
  const outerKeys = outer.get(varying[key]) ?? [];
  if (outerKeys.length === 0) return String(key);
  return `${key} ${addressKey(restrict(address, (other) => outerKeys.includes(varying[other])))}`;
}
