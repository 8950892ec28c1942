// The nodes of `each` items. An instance gets one need for each binding: the condition holds there, or it has not started.
//
// "Not started" is the one kind of node that can turn false. But the instance also waits for an action that closes the
// key, and no binding starts after that one. So an instance that is attemptable still stays so.
import type { Each } from '../protocol';
import { addTo, groupBy } from '../util/collections';
import type { GraphBuilder } from './graph-builder';
import { addressKey, countOfBindings, restrict, type Address, type Instance } from './instances';

const NONE: readonly number[] = [];

export class EachNodes {
  /** For each need of an `each`, the binding that it is about, and its node for "not started". */
  readonly needs = new Map<number, { keys: Record<string, number>; unstarted: number }>();
  private readonly vetoers = new Map<number, number[]>();
  private readonly vetoed = new Map<number, number[]>();

  /** Adds the needs of the instance's `each` items to the model, and returns them. */
  addNeeds(model: GraphBuilder, waiter: Instance): number[] {
    return (waiter.action.each ?? []).flatMap((item) => {
      const { varying } = model.keyStructure;
      const viewed = [...waiter.action.keys, item.key];
      const bindingOf = (id: number): Address => restrict(model.instances[id], (own) => viewed.includes(varying[own]));
      const strands = groupBy(model.carriersFitting(item.key, waiter), (id) => addressKey(bindingOf(id)));
      return [...strands.values()].map((ids) => this.addNeed(model, item, bindingOf(ids[0]), ids));
    });
  }

  /** For a node "not started", the instances of which any one makes it false. None for any other node. */
  vetoersOf(node: number): readonly number[] {
    return this.vetoers.get(node) ?? NONE;
  }

  /** The nodes that the instance makes false. */
  vetoedBy(id: number): readonly number[] {
    return this.vetoed.get(id) ?? NONE;
  }

  private addNeed(model: GraphBuilder, { key, condition }: Each, binding: Address, strand: number[]): number {
    const unstarted = model.addGate({ all: [] }, [], 0);
    this.vetoers.set(unstarted, strand);
    for (const id of strand) addTo(this.vetoed, id, unstarted);
    const need = model.addGate(condition, [model.nodeOf(condition, binding), unstarted], 1);
    const keys = model.keysOf(binding) ?? {};
    this.needs.set(need, { keys: { ...keys, [key]: countOfBindings(keys, key) }, unstarted });
    return need;
  }
}
