// What an instance rules out through its past. If Pay waits for Award, then no state in which Pay is
// feasible holds anything that is known never to occur together with Award.
import type { Model } from '../semantics/model';
import { addBits, type Bits, emptyBits, keepBits } from '../util/bits';

/** Past this the table is not built. It only speeds proofs up. */
const MAX_TABLE_BITS = 2 ** 29;

/**
 * For an instance, instances that are in no state in which it is attemptable.
 * `exclusive[id]` holds instances that never share a state with `id`.
 */
export function pastExclusions(
  model: Model,
  exclusive: readonly (Bits | undefined)[],
): (id: number) => Bits | undefined {
  const { size, children } = model;
  if (size * children.length > MAX_TABLE_BITS) return () => undefined;
  const whenTrue: (Bits | undefined)[] = children.map(() => undefined);
  const entered = new Uint8Array(children.length);

  // A child on a cycle has no entry yet, and so counts as excluding nothing, which is safe.
  const fromChildren = (node: number): Bits | undefined => {
    const sets = children[node].map((child) => whenTrue[child]);
    if (!model.isChoice(node)) return combine(sets, addBits);
    return sets.includes(undefined) ? undefined : combine(sets, keepBits);
  };
  const combine = (sets: (Bits | undefined)[], merge: (target: Bits, source: Bits) => void): Bits | undefined => {
    const known = sets.filter((set) => set !== undefined);
    if (known.length < 2) return known[0];
    const result = emptyBits(size);
    result.set(known[0]);
    for (const set of known) merge(result, set);
    return result;
  };

  return (id) => {
    const stack = [...children[id]];
    for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
      if (entry < 0) {
        const node = ~entry;
        whenTrue[node] = combine([fromChildren(node), node < size ? exclusive[node] : undefined], addBits);
      } else if (!entered[entry]) {
        entered[entry] = 1;
        stack.push(~entry);
        for (const child of children[entry]) stack.push(child);
      }
    }
    return fromChildren(id);
  };
}
