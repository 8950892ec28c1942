// Why the keys of an `each` or a `one` are wrong, in one sentence that says what to write.
import {
  type Action,
  binds,
  clip,
  type Condition,
  keyOfEach,
  keyOfOne,
  keyStructureOf,
  listOf,
  namesIn,
  printCondition,
  type Protocol,
  unique,
} from '@langshaw/core';

export function describeWrongEach(protocol: Protocol, waiter: Action, condition: Condition): string {
  if (!keyStructureOf(protocol).nests) return describeNesting(protocol, 'each');
  const names = unique(namesIn(condition));
  const name = names.find((one) => keyOfEach(protocol, waiter, one) === undefined);
  if (name === undefined) {
    const keys = unique(names.flatMap((one) => keyOfEach(protocol, waiter, one) ?? []));
    return `One "each" is about one key, so write an "each" for ${listOf(keys.map((key) => `the names with ${key}`))}.`;
  }
  if (protocol.keys.includes(name)) return `${name} is a key, so write what must happen for it, as in "each Action".`;
  const own = listOf(waiter.keys);
  const carriers = protocol.actions.filter((action) => binds(action, name));
  const furtherIn = ({ keys }: Action): string[] => keys.filter((key) => !waiter.keys.includes(key));
  const flat = carriers.find((action) => furtherIn(action).length === 0);
  if (flat) {
    const subject = flat.name === name ? name : `${flat.name}, which has ${name},`;
    return `${subject} has no key that ${waiter.name} lacks, so drop "each", or give ${flat.name} an inner key.`;
  }
  const deep = carriers.find(
    (action) => furtherIn(action).length > 1 && waiter.keys.every((key) => action.keys.includes(key)),
  );
  if (!deep)
    return `After "each", write a name with the keys of ${waiter.name} (${own}) and one more, which ${name} is not.`;
  const [outer] = keyStructureOf(protocol).varying.filter((key) => furtherIn(deep).includes(key));
  const between = `an action with ${listOf([...waiter.keys, outer])} that waits for ${name}`;
  return `${name} has ${listOf(furtherIn(deep))} beyond the keys of ${waiter.name}, and "each" goes one key deep, so write ${between}, and wait for each of that.`;
}

export function describeWrongOne(protocol: Protocol, action: Action, written: Condition): string {
  if (!keyStructureOf(protocol).nests) return describeNesting(protocol, 'one');
  const key = keyOfOne(protocol, action);
  return key === undefined
    ? `${action.name} has no key that another action lacks, so it happens once anyway: drop "one".`
    : `"one" stands before the innermost key of ${action.name}, so write "one ${key}", not "one ${clip(printCondition(written))}".`;
}

function describeNesting(protocol: Protocol, word: string): string {
  const { varying, outer } = keyStructureOf(protocol);
  const areApart = (inner: string, other: string): boolean =>
    varying.indexOf(other) < varying.indexOf(inner) && !outer.get(inner)?.includes(other);
  const [{ action, inner, other }] = protocol.actions.flatMap((action) => {
    const keys = varying.filter((key) => action.keys.includes(key));
    return keys.flatMap((inner) =>
      keys.filter((other) => areApart(inner, other)).map((other) => ({ action, inner, other })),
    );
  });
  const cause = `${action.name} has ${other} and ${inner}, of which neither lies inside the other`;
  return `"${word}" needs keys that nest, but ${cause}: give ${other} to every action that has ${inner}.`;
}
