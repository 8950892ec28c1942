// Small helpers for maps and lists.

/** The value at `key`, made on first use. */
export function getOrCreate<K, V>(
  map: { get: (key: K) => V | undefined; set: (key: K, value: V) => unknown },
  key: K,
  create: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

export function addTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const value of values) addTo(groups, keyOf(value), value);
  return groups;
}

export function unique<T>(values: Iterable<T>): T[] {
  return [...new Set(values)];
}

/** The first value of each identity, in order. */
export function uniqueBy<T>(values: Iterable<T>, identity: (value: T) => string): T[] {
  return [...groupBy(values, identity).values()].map((group) => group[0]);
}

/** Binary search from `start` up to `end`, which it returns where the test never holds. Once true, it must stay true. */
export function firstIndexWhere(start: number, end: number, test: (index: number) => boolean): number {
  let [low, high] = [start, end];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The first of the values with the highest score. `values` must not be empty. */
export function bestOf<T>(values: readonly T[], score: (value: T) => number): T {
  const scores = values.map(score);
  return values[scores.indexOf(scores.reduce((a, b) => Math.max(a, b)))];
}

/**
 * Splits `members` into the parts that `links` connect: each link joins all of its members. What a link holds beside
 * `members` is ignored. Parts and their members keep the order of `members`.
 */
export function connectedComponents<T>(members: readonly T[], links: Iterable<readonly T[]>): T[][] {
  const indexes = new Map(members.map((member, index) => [member, index]));
  const parents = [...members.keys()];
  const rootOf = (start: number): number => {
    let index = start;
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  for (const link of links) {
    const [first, ...others] = link.flatMap((member) => indexes.get(member) ?? []);
    for (const other of others) parents[rootOf(other)] = rootOf(first);
  }
  return [...groupBy(members, (member) => rootOf(indexes.get(member) ?? 0)).values()];
}

/**
 * Some of the items that cannot go together, and of which none can be left out. Earlier items are preferred. All of them
 * together must be impossible, and more items must never make it possible.
 */
export function minimalConflict<T>(items: readonly T[], isPossible: (some: T[]) => boolean): T[] {
  const conflict: T[] = [];
  let rest = items;
  while (rest.length > 0 && isPossible(conflict)) {
    const candidates = rest;
    const count = firstIndexWhere(1, rest.length, (end) => !isPossible([...conflict, ...candidates.slice(0, end)]));
    conflict.push(rest[count - 1]);
    rest = rest.slice(0, count - 1);
  }
  return conflict;
}

/** Equal for two values of plain data exactly when they differ only in the order of their lists and fields. */
export function unorderedIdentity(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const parts = Array.isArray(value)
    ? value.map(unorderedIdentity)
    : Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}:${unorderedIdentity(field)}`);
  return `[${unique(parts).sort().join()}]`;
}
