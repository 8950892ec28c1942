// Bindings of a key are interchangeable, so two states that differ only in which binding is which need one search.
import type { Model } from '../semantics/model';
import { getOrCreate } from '../util/collections';

/** The instances under one binding: its own, and for each inner key those under each of its bindings. */
interface Strand {
  instances: number[];
  inner: Map<number, Strand[]>;
}

export class Symmetry {
  private readonly root: Strand = { instances: [], inner: new Map() };

  /** The model's keys must nest. */
  constructor(model: Model) {
    for (const { id, keys, values } of model.instances) {
      let strand = this.root;
      for (const [index, key] of keys.entries()) {
        const siblings = getOrCreate(strand.inner, key, (): Strand[] => []);
        strand = siblings[values[index] - 1] ??= { instances: [], inner: new Map() };
      }
      strand.instances.push(id);
    }
  }

  /**
   * Equal for two states only if one is the other with bindings renamed. Binding 1 of each key, under binding 1 of its
   * outer keys, keeps its name, because goals are about it. `statusOf` gives one character for an instance.
   */
  keyOf(statusOf: (id: number) => string): string {
    const describe = ({ instances, inner }: Strand, isFirst: boolean): string => {
      let text = instances.map(statusOf).join('');
      for (const siblings of inner.values()) {
        const [first, ...others] = siblings.map((sibling, index) => describe(sibling, isFirst && index === 0));
        text += (isFirst ? [first, ...others.sort()] : [first, ...others].sort()).join('');
      }
      return text;
    };
    return describe(this.root, true);
  }
}
