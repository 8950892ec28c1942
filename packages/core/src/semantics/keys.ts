// How a protocol's keys relate: which can have several bindings in one enactment, and which lie inside which.
import { type Protocol, varyingKeys } from '../protocol';
import { addTo, getOrCreate } from '../util/collections';

export interface KeyStructure {
  /** The keys that some action lacks, outer ones first. */
  varying: string[];
  /** For each of those, the varying keys that all its actions have too, outer ones first. */
  outer: ReadonlyMap<string, string[]>;
  /** The keys form a tree: each action has one key and just the keys above it. */
  nests: boolean;
}

const structures = new WeakMap<Protocol, KeyStructure>();

export function keyStructureOf(protocol: Protocol): KeyStructure {
  return getOrCreate(structures, protocol, () => {
    const keySets = new Map<string, string[][]>();
    for (const { keys } of protocol.actions) for (const key of keys) addTo(keySets, key, keys);
    const carriers = (key: string): string[][] => keySets.get(key) ?? [];
    // Of two keys that always go together, the one that is declared first counts as the outer one.
    const varying = varyingKeys(protocol).sort((a, b) => carriers(b).length - carriers(a).length);
    const place = new Map(varying.map((key, index) => [key, index]));
    const ordered = (keys: string[]): string[] =>
      keys.filter((key) => place.has(key)).sort((a, b) => (place.get(a) ?? 0) - (place.get(b) ?? 0));
    const outerOf = (key: string): string[] => {
      const candidates = ordered(carriers(key)[0]);
      const before = candidates.slice(0, candidates.indexOf(key));
      return before.filter((other) => carriers(key).every((keys) => keys.includes(other)));
    };
    const outer = new Map(varying.map((key) => [key, outerOf(key)]));
    const isChain = (keys: string[]): boolean => ordered(keys).every((key, depth) => outer.get(key)?.length === depth);
    return { varying, outer, nests: varying.length === 0 || protocol.actions.every(({ keys }) => isChain(keys)) };
  });
}

/** The keys in one order for the whole protocol: those that all actions have, then the others, outer ones first. */
export function keysInOrder(protocol: Protocol, keys: readonly string[]): string[] {
  const { varying } = keyStructureOf(protocol);
  const rank = (key: string): number =>
    varying.includes(key) ? protocol.keys.length + varying.indexOf(key) : protocol.keys.indexOf(key);
  return keys.toSorted((a, b) => rank(a) - rank(b));
}
