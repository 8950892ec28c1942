// What a model offers to those that add nodes to it while it is being built.
import type { Condition, Protocol } from '../protocol';
import type { Address, Instance } from './instances';
import type { KeyStructure } from './keys';

export interface GraphBuilder {
  protocol: Protocol;
  keyStructure: KeyStructure;
  instances: readonly Instance[];
  size: number;
  carriersFitting: (name: string, viewer: Address) => readonly number[];
  keysOf: (address: Address) => Record<string, number> | undefined;
  nodeOf: (condition: Condition, viewer: Address) => number;
  addGate: (meaning: Condition, children: number[], threshold: number) => number;
}
