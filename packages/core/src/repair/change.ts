// The small edits that a repair may make, and their effect on a protocol.
import { partsOf, printCondition } from '../condition';
import { withOptional, type Action, type Condition, type Each, type Protocol } from '../protocol';

export type Change =
  | { kind: 'nono'; actions: [string, string] }
  | { kind: 'nogo'; source: string; target: string }
  | { kind: 'wait'; action: string; awaited: Condition[] }
  /** Replaces a wait for some binding, if the action has one. The action then also names the closer. */
  | { kind: 'each'; action: string; item: Each; closer: string }
  /** Grants or reorders. */
  | { kind: 'sayso'; attribute: string; ranking: string[] }
  /** Gives two actions a new attribute, whose ranking settles a tie between them. */
  | { kind: 'tiebreak'; actions: [string, string]; attribute: string; ranking: string[] }
  | { kind: 'widen'; clause: number; name: string }
  | { kind: 'optional'; actions: string[] }
  | { kind: 'obligatory'; action: string };

/** New constraints get line 0. */
export function applyChange(protocol: Protocol, change: Change): Protocol {
  const editing = (names: string[], edit: (action: Action) => Partial<Action>): Action[] =>
    protocol.actions.map((action) => (names.includes(action.name) ? { ...action, ...edit(action) } : action));
  const ranked = (attribute: string, ranking: string[]): Protocol['sayso'] => [
    ...protocol.sayso.filter((line) => line.attribute !== attribute),
    { attribute, ranking, line: 0 },
  ];
  switch (change.kind) {
    case 'nono':
      return { ...protocol, nono: [...protocol.nono, { actions: change.actions, line: 0 }] };
    case 'nogo':
      return { ...protocol, nogo: [...protocol.nogo, { source: change.source, target: change.target, line: 0 }] };
    case 'wait':
      return {
        ...protocol,
        actions: editing([change.action], ({ waits }) => ({ waits: [...waits, ...change.awaited] })),
      };
    case 'each': {
      const { action, item, closer } = change;
      const stays = (wait: Condition): boolean =>
        wait !== closer && printCondition(wait) !== printCondition(item.condition);
      const edit = ({ waits, each = [] }: Action): Partial<Action> => ({
        waits: [...waits.filter(stays), closer],
        each: [...each, item],
      });
      return { ...protocol, actions: editing([action], edit) };
    }
    case 'sayso':
      return { ...protocol, sayso: ranked(change.attribute, change.ranking) };
    case 'tiebreak': {
      const actions = editing(change.actions, ({ attributes }) => ({ attributes: [...attributes, change.attribute] }));
      return { ...protocol, actions, sayso: ranked(change.attribute, change.ranking) };
    }
    case 'optional':
      return withOptional(protocol, change.actions);
    case 'obligatory':
      return { ...protocol, actions: editing([change.action], () => ({ isOptional: undefined })) };
    case 'widen':
      return {
        ...protocol,
        what: protocol.what.with(change.clause, { any: [...optionsOf(protocol.what[change.clause]), change.name] }),
      };
  }
}

/** Equal for two protocols only if they mean the same. It ignores lines and the order of most lists. */
export function fingerprint({ roles, keys, what, actions, sayso, nono, nogo }: Protocol): string {
  const sorted = (values: readonly unknown[]): string[] => values.map((value) => JSON.stringify(value)).sort();
  const flat = (condition: Condition): Condition =>
    typeof condition === 'string'
      ? condition
      : 'all' in condition
        ? { all: condition.all.map(flat) }
        : { any: optionsOf(condition).map(flat) };
  return JSON.stringify([
    roles,
    keys.toSorted(),
    what.map(flat),
    actions.map((action) => [
      action.name,
      action.role,
      sorted(action.keys),
      sorted(action.attributes),
      sorted(action.waits),
      action.isOptional,
      ...sorted(action.each ?? []),
      ...(action.one === undefined ? [] : [action.one]),
    ]),
    sorted(sayso.map(({ attribute, ranking }) => [attribute, ranking])),
    sorted(nono.map((line) => line.actions)),
    sorted(nogo.map(({ source, target }) => [source, target])),
  ]);
}

/** The sides of an "or", at any depth. Any other condition is its own only option. */
export function optionsOf(condition: Condition): Condition[] {
  return typeof condition !== 'string' && 'any' in condition ? partsOf(condition).flatMap(optionsOf) : [condition];
}
