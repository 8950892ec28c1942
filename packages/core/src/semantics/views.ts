// The parts of an enactment of which `what` is asked.
import { namedKeys } from '../protocol';
import { groupBy, unique } from '../util/collections';
import type { GraphBuilder } from './graph-builder';
import { type Address, addressKey, type Instance, NO_ADDRESS, restrict } from './instances';

/** The whole enactment, or one binding of the keys that `what` names. Each clause must hold for each view. */
export interface View {
  address: Address;
  /** The node that is true once an instance has this binding. Until then nothing is asked of it. */
  started?: number;
  /** The node of each clause. */
  clauses: number[];
}

/** Adds their nodes to the model. The first view is the whole enactment. */
export function addViews(model: GraphBuilder): View[] {
  const { protocol } = model;
  const viewAt = (address: Address): View => ({
    address,
    clauses: protocol.what.map((clause) => model.nodeOf(clause, address)),
  });
  if (model.size === protocol.actions.length) return [viewAt(NO_ADDRESS)];
  const { varying, outer } = model.keyStructure;
  const named = new Set(namedKeys(protocol));
  // A binding of an inner key is one only together with the bindings of its outer keys.
  const viewedPart = (instance: Instance): Address => {
    const own = instance.action.keys.filter((key) => named.has(key));
    const viewed = new Set(own.flatMap((key) => [key, ...(outer.get(key) ?? [])]));
    return restrict(instance, (key) => viewed.has(varying[key]));
  };
  const byBinding = groupBy(model.instances, (instance) => addressKey(viewedPart(instance)));
  byBinding.delete('');
  const ofBindings = [...byBinding.values()].map((instances) => {
    const view = viewAt(viewedPart(instances[0]));
    const names = unique(instances.map(({ action }) => action.name));
    const ids = instances.map(({ id }) => id);
    return { ...view, started: model.addGate({ any: names }, ids, 1) };
  });
  return [viewAt(NO_ADDRESS), ...ofBindings];
}
