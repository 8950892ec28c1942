// Random protocols with `each` and `one`.
import fc from 'fast-check';
import type { Action, Condition, Protocol } from '../../src/protocol';
import { isSafeAndLive } from '../../src/verify/verification';
import { verify } from '../../src/verify/verify';

const role = fc.constantFrom('P', 'P', 'Q', 'R');
const seldom = <T>(value: T) => fc.constantFrom(undefined, undefined, value);
const condition = fc.constantFrom<Condition>('A', 'B', { any: ['A', 'B'] }, { any: ['A', 'B'] }, { all: ['A', 'N'] });
const attributes = fc.constantFrom([], [], ['x']);
const pairs = (...all: string[]) => fc.subarray(all, { maxLength: 2 });

/** S opens, N starts a K, and Z closes K. A and B are for one K, and D and E are for all. */
export function gatherings(): fc.Arbitrary<Protocol> {
  const inner = fc.record({
    role,
    one: seldom('K'),
    isOptional: fc.constantFrom(undefined, undefined, undefined, true as const),
    waits: fc.constantFrom(['N'], ['N'], ['N', 'Z']),
  });
  const outer = fc.record({ role, condition, attributes, isForEach: fc.constantFrom(true, true, false) });
  const parts = fc.record({
    starter: fc.record({ role, one: fc.constantFrom(undefined, undefined, undefined, undefined, 'K') }),
    closer: fc.record({ role, waits: fc.constantFrom(['S'], ['N']) }),
    a: inner,
    b: inner,
    d: outer,
    e: outer,
    ranking: fc.shuffledSubarray(['P', 'Q', 'R'], { minLength: 3 }),
    what: fc.constantFrom<Condition[]>(
      ['D'],
      [{ any: ['D', 'E'] }],
      [{ any: ['Z', 'A'] }],
      ['K', { any: ['A', 'B', 'D'] }],
    ),
    nono: pairs('A B', 'A B', 'D E', 'D B'),
    nogo: pairs('D A', 'A E', 'D E', 'B A', 'Z B'),
  });
  return fc.noBias(parts).map(({ starter, closer, a, b, d, e, ranking, what, nono, nogo }) => {
    const plain = { keys: ['ID'], attributes: [], waits: [] };
    const perK = { ...plain, keys: ['ID', 'K'] };
    const gathering = (name: string, { condition: awaited, isForEach, ...own }: typeof d): Action =>
      isForEach
        ? { ...plain, ...own, name, waits: ['Z'], each: [{ key: 'K', condition: awaited }] }
        : { ...plain, ...own, name, waits: awaited.all ?? [awaited] };
    return {
      name: 'Gathering',
      roles: ['P', 'Q', 'R'],
      keys: ['ID', 'K'],
      what: ['ID', ...what],
      actions: [
        { ...plain, name: 'S', role: 'P' },
        { ...perK, ...starter, name: 'N', waits: ['S'] },
        { ...plain, ...closer, name: 'Z' },
        { ...perK, ...a, name: 'A' },
        { ...perK, ...b, name: 'B' },
        gathering('D', d),
        gathering('E', e),
      ],
      sayso: [{ attribute: 'x', ranking, line: 1 }],
      nono: [...new Set(nono)].map((pair, line) => ({ actions: pair.split(' '), line: 10 + line })),
      nogo: ['Z N', ...nogo].map((pair, line) => ({ source: pair[0], target: pair[2], line: 20 + line })),
    };
  });
}

export function soundGatherings(): fc.Arbitrary<Protocol> {
  return gatherings().filter((protocol) => isSafeAndLive(verify(protocol)));
}

/** The same inside each binding of an outer key J, which T gathers in turn. */
export function nestedGatherings(): fc.Arbitrary<Protocol> {
  return gatherings().map((protocol) => {
    const plain = { role: 'P', keys: ['ID'], attributes: [] };
    const inside = protocol.actions.map((action) => ({
      ...action,
      keys: ['ID', 'J', ...action.keys.slice(1)],
      waits: action.name === 'S' ? ['O'] : action.waits,
    }));
    const each = [{ key: 'J', condition: { any: ['D', 'E'] } }];
    return {
      ...protocol,
      keys: ['ID', 'J', 'K'],
      what: ['ID', 'T'],
      actions: [
        { ...plain, name: 'O', waits: [] },
        ...inside,
        { ...plain, name: 'Y', waits: ['S'] },
        { ...plain, name: 'T', waits: ['Y'], each },
      ],
      nogo: [...protocol.nogo, { source: 'Y', target: 'S', line: 30 }],
    };
  });
}
