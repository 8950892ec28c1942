// The ways in which one binding can end. Agents use them to tell what can still happen: see docs/operating.md.
import { Budget, DEFAULT_LIMITS, LimitReached, withinLimits } from '../budget';
import type { Protocol } from '../protocol';
import { boundOf } from '../search/bound';
import { type Engine, engineFor } from '../search/engine';
import { keysInOrder } from '../semantics/keys';
import { Model } from '../semantics/model';
import { unique, uniqueBy } from '../util/collections';

export interface Endings {
  /** The keys of some action, outer ones first. */
  keys: string[];
  /** Each set of names that a finished enactment can have for one binding of these keys, from actions with no other key. */
  ways: string[][];
}

const MAX_WAYS = 512;
const MAX_NODES = 100_000;

/**
 * Each list is complete, for any number of bindings. A chain of keys is left out if its list would be too long.
 * The protocol's keys must nest. The limits count work and not time, so each machine gets the same result.
 */
export function endingsOf(protocol: Protocol): Endings[] {
  const chains = uniqueBy(
    protocol.actions.map(({ keys }) => keysInOrder(protocol, keys)),
    String,
  );
  const { bindings } = boundOf(new Model(protocol));
  return chains.flatMap((keys) => {
    const budget = new Budget({ ...DEFAULT_LIMITS, seconds: Infinity });
    budget.nodeCap = MAX_NODES;
    const ways = withinLimits(() => waysOf(engineFor(protocol, bindings, budget), keys));
    return ways instanceof LimitReached || ways.length > MAX_WAYS ? [] : [{ keys, ways }];
  });
}

function waysOf(engine: Engine, keys: string[]): string[][] {
  const { model } = engine;
  const actions = model.protocol.actions.filter((action) => action.keys.every((key) => keys.includes(key)));
  const firsts = actions.map(({ name }) => model.instancesOf(name)[0]);
  const ways: string[][] = [];
  for (const steps of engine.outcomes(firsts)) {
    const performed = new Set(steps.flat());
    const happened = actions.filter((_, index) => performed.has(firsts[index]));
    if (ways.push(unique(happened.flatMap(({ name, attributes }) => [name, ...attributes]))) > MAX_WAYS) break;
  }
  return ways;
}
