// Random protocols, dense in what reductions get wrong: nogo cycles, rankings, "or" items and second keys.
import fc from 'fast-check';
import { namesIn } from '../../src/condition';
import type { Action, Condition, Protocol } from '../../src/protocol';
import { isSafeAndLive } from '../../src/verify/verification';
import { verify } from '../../src/verify/verify';

/** `npm test` takes a share of the runs. `npm run fuzz` multiplies them, and takes other seeds. */
export function runs(count: number): { seed: number; numRuns: number } {
  const numRuns = Math.ceil(count * Number(process.env.LANGSHAW_RUNS ?? 1));
  return { seed: Number(process.env.LANGSHAW_SEED ?? 2024), numRuns };
}

/** For a test that must also meet enough cases of some kind. It gets all its runs in `npm test` too. */
export function allRuns(count: number): { seed: number; numRuns: number } {
  const scaled = runs(count);
  return { ...scaled, numRuns: Math.max(count, scaled.numRuns) };
}

/** Whether this is `npm run fuzz`, and not the quick `npm test`. */
export const IS_LONG_RUN = Number(process.env.LANGSHAW_RUNS ?? 1) > 1;

export interface Shape {
  maxActions?: number;
  /** The chance that the protocol has a second key. */
  secondKey?: number;
  /** The sets of keys that actions may have, where there is a second key. */
  keySets?: string[][];
  /** Scales the number of conflicts. */
  conflicts?: number;
  /** The chance that the protocol has optional actions. */
  optional?: number;
}

export const DEEP_KEYS = [['ID'], ['ID', 'K'], ['ID', 'K', 'L']];
export const SIBLING_KEYS = [['ID'], ['ID', 'K'], ['ID', 'L']];
export const CROSSED_KEYS = [...SIBLING_KEYS, ['ID', 'K', 'L']];

export function protocols(shape: Shape = {}): fc.Arbitrary<Protocol> {
  const dice = fc.noBias(fc.array(fc.nat(9999), { minLength: 250, maxLength: 250 }));
  const built = dice.map((numbers) => {
    let next = 0;
    return build(() => numbers[next++ % numbers.length] / 10_000, shape);
  });
  return new Shrinking(built);
}

/** Shrinks a failing protocol by leaving out one of its parts at a time. */
class Shrinking extends fc.Arbitrary<Protocol> {
  constructor(private readonly source: fc.Arbitrary<Protocol>) {
    super();
  }

  generate(random: fc.Random, bias: number | undefined): fc.Value<Protocol> {
    return this.source.generate(random, bias);
  }

  canShrinkWithoutContext(value: unknown): value is Protocol {
    return value !== undefined;
  }

  shrink(protocol: Protocol): fc.Stream<fc.Value<Protocol>> {
    return fc.Stream.of(...smaller(protocol).map((one) => new fc.Value(one, undefined)));
  }
}

function smaller(protocol: Protocol): Protocol[] {
  const lessOne = <T>(list: T[]): T[][] => list.map((_, index) => list.toSpliced(index, 1));
  const { actions, nono, nogo, what } = protocol;
  const simpler = actions.flatMap((action, index) =>
    [
      ...lessOne(action.waits).map((waits) => ({ ...action, waits })),
      ...lessOne(action.attributes).map((attributes) => ({ ...action, attributes })),
    ].map((one) => actions.with(index, one)),
  );
  const candidates = [
    ...[...lessOne(actions), ...simpler].map((less) => ({ ...protocol, actions: less })),
    ...lessOne(nono).map((less) => ({ ...protocol, nono: less })),
    ...lessOne(nogo).map((less) => ({ ...protocol, nogo: less })),
  ];
  const names = (one: Protocol) => one.actions.flatMap(({ name, keys, attributes }) => [name, ...keys, ...attributes]);
  const uses = (one: Protocol) => [
    ...one.keys,
    ...[...what, ...one.actions.flatMap(({ waits }) => waits)].flatMap(namesIn),
    ...one.nono.flatMap((line) => line.actions),
    ...one.nogo.flatMap(({ source, target }) => [source, target]),
  ];
  const known = new Set(names(protocol));
  return candidates.filter((one) => uses(one).every((name) => !known.has(name) || names(one).includes(name)));
}

/**
 * Each binding takes one of three ways, and outer actions wait for several of the ways. So those actions take up to three
 * bindings, which the random protocols above seldom do.
 */
export function ballots(): fc.Arbitrary<Protocol> {
  const ways = ['A', 'B', 'C'];
  const role = fc.constantFrom('P', 'Q', 'R');
  const outer = fc.record({
    role,
    waits: fc.subarray(ways, { minLength: 1 }),
    attributes: fc.subarray(['x']),
    isOptional: fc.constantFrom(undefined, undefined, true),
  });
  const pairs = fc.subarray(['D E', 'E D', 'D F', 'F A'], { maxLength: 2 });
  const parts = fc.tuple(outer, outer, outer, fc.shuffledSubarray(['P', 'Q', 'R'], { minLength: 1 }), pairs);
  return parts.map(([d, e, f, ranking, nogos]) => ({
    name: 'Ballots',
    roles: ['P', 'Q', 'R'],
    keys: ['ID', 'K'],
    what: ['ID', { any: ways }],
    actions: [
      { name: 'S', role: 'P', keys: ['ID'], attributes: [], waits: [] },
      ...ways.map((name) => ({ name, role: 'Q', keys: ['ID', 'K'], attributes: [], waits: ['S'] })),
      { ...d, name: 'D', keys: ['ID'], waits: ways, attributes: ['x'] },
      { ...e, name: 'E', keys: ['ID'] },
      { ...f, name: 'F', keys: ['ID'], waits: ['D'] },
    ],
    sayso: [{ attribute: 'x', ranking, line: 1 }],
    nono: [{ actions: ways, line: 10 }],
    nogo: nogos.map((pair, line) => ({ source: pair[0], target: pair[2], line: 20 + line })),
  }));
}

/** Those that are safe and live. */
export function soundProtocols(shape: Shape = {}): fc.Arbitrary<Protocol> {
  return protocols(shape).filter((protocol) => isSafeAndLive(verify(protocol)));
}

function build(
  random: () => number,
  { maxActions = 7, secondKey = 0.25, conflicts = 1, optional = 0.3, keySets = [['ID'], ['ID', 'K']] }: Shape,
): Protocol {
  const upTo = (most: number): number => Math.floor(random() * (most + 1));
  const some = <T>(values: T[], count: number): T[] =>
    values
      .map((value) => ({ value, order: random() }))
      .sort((a, b) => a.order - b.order)
      .slice(0, count)
      .map(({ value }) => value);
  const roles = ['P', 'Q', 'R', 'S'].slice(0, 2 + upTo(2));
  const attributes = ['x', 'y', 'z'].slice(0, upTo(3));
  const twoKeys = random() < secondKey;
  const names = [...'ABCDEFGHIJKL'].slice(0, 2 + upTo((twoKeys ? Math.min(5, maxActions) : maxActions) - 2));
  const either = (pool: string[]): Condition => {
    const [a, b, c] = some(pool, 3);
    if (b === undefined) return a;
    return c !== undefined && random() < 0.3
      ? { any: [a, random() < 0.5 ? { all: [b, c] } : { any: [b, c] }] }
      : { any: [a, b] };
  };
  const actions = names.map((name, index): Action => {
    const pool = random() < 0.06 ? names : names.slice(0, index);
    const waits: Condition[] = some(pool, random() < 0.3 ? 0 : 1 + Number(random() < 0.2));
    if (pool.length > 1 && random() < 0.2) waits.push(either(random() < 0.3 ? [...pool, ...attributes] : pool));
    return {
      name,
      role: some(roles, 1)[0],
      keys: keySets[twoKeys ? upTo(keySets.length - 1) : 0],
      attributes: attributes.filter(() => random() < 0.35),
      waits,
    };
  });
  const keys = [...new Set(['ID', ...actions.flatMap((action) => action.keys).sort()])];
  const sayso = [...attributes, ...keys.filter(() => random() < 0.15)].map((attribute) => ({
    attribute,
    ranking: some(roles, 1 + upTo(roles.length - 1)),
    line: 1,
  }));
  const nono = Array.from({ length: upTo(2 * conflicts) }, (_, line) => ({
    actions: some(names, random() < 0.15 ? 3 : 2),
    line: 10 + line,
  }));
  const ring = random() < 0.35 * conflicts ? some(names, 2 + upTo(1)) : [];
  const pairs = [
    ...ring.map((name, index) => [name, ring[(index + 1) % ring.length]]),
    ...Array.from({ length: upTo(2 * conflicts) }, () => some(names, 2)),
  ];
  const outcomes = [
    ...names,
    ...attributes.filter((name) => actions.some((action) => action.attributes.includes(name))),
  ];
  const what = [
    ...keys.filter((key) => key === 'ID' || random() < 0.4),
    ...Array.from({ length: 1 + upTo(1) }, () => (random() < 0.35 ? some(outcomes, 1)[0] : either(outcomes))),
  ];
  if (random() < optional) for (const action of actions) if (random() < 0.4) action.isOptional = true;
  return {
    name: 'Random',
    roles,
    keys,
    what,
    actions,
    sayso,
    nono,
    nogo: pairs.map(([source, target], line) => ({ source, target, line: 20 + line })),
  };
}
