// How many bindings decide a protocol whose keys nest. docs/proofs.md has the proof.
import { namesIn } from '../condition';
import { printEach, type Action } from '../protocol';
import type { Bindings } from '../semantics/instances';
import type { Model } from '../semantics/model';

/** Where keys do not nest, a verdict is about this many bindings of each, unless the user asks for another number. */
export const DEFAULT_BINDINGS = 2;

export interface Bound {
  /** What to search, in turn: one binding of each key, then two, and so on up to the bound. */
  levels: Bindings[];
  /** The bound itself. */
  bindings: Bindings;
  /** The number of levels, which is the most bindings that any key gets. */
  highest: number;
  /** What holds up to the bound holds for any number of bindings. */
  decidesAll: boolean;
}

/**
 * `model` has one binding of each key. `observed` gives the names that a question asks for across all bindings of a
 * key. A question about one binding of that key has none.
 */
export function boundOf(
  model: Model,
  stated = DEFAULT_BINDINGS,
  observed: (key: string) => readonly string[] = () => [],
): Bound {
  const { varying, nests } = model.keyStructure;
  const counts = varying.map((key) => (nests ? decidingCount(model, key, observed(key)) : stated));
  const highest = counts.reduce((a, b) => Math.max(a, b), 1);
  const bindingsAt = (level: number): Bindings =>
    level === 1 ? 1 : Object.fromEntries(varying.map((key, index) => [key, Math.min(level, counts[index])]));
  const levels = Array.from({ length: highest }, (_, index) => bindingsAt(index + 1));
  return { levels, bindings: bindingsAt(highest), highest, decidesAll: nests };
}

/**
 * One binding for the fault, and one for each way in which the actions with this key can matter to an action without
 * it: by binding a name that it waits for or is ranked on, or by blocking it. Two ways that the same actions serve
 * need only one binding.
 */
function decidingCount(model: Model, key: string, observed: readonly string[]): number {
  const hasKey = ({ keys }: Action): boolean => keys.includes(key);
  const names = new Set(observed);
  const ways: Action[][] = [];
  for (const { id, action } of model.instances) {
    if (hasKey(action)) continue;
    for (const name of model.needsOf(action).flatMap(namesIn)) names.add(name);
    for (const { name } of model.outrankedOn[id]) names.add(name);
    ways.push(model.conflicts.blockers(id).map((blocker) => model.instances[blocker].action));
  }
  for (const name of names) ways.push(model.carriersOf(name));
  const served = ways.map((actions) => actions.filter(hasKey).map(({ name }) => name));
  return 1 + new Set(served.filter(({ length }) => length > 0).map(String)).size + quantifiersOver(model, key);
}

/** Each takes one more binding: for an `each`, one in which its condition is unmet, and for a `one`, the winner. */
export function quantifiersOver({ protocol: { actions } }: Model, key: string): number {
  const items = actions.flatMap(({ each = [] }) => each.filter((item) => item.key === key));
  return new Set(items.map(printEach)).size + actions.filter(({ one }) => one === key).length;
}
