// plumbing/views.py and its stub. For a type checker, each role has a view and a base class that allow only what the
// role can read and do. At run time they are the plain View and Role.
import { groupBy, unique } from '@langshaw/core';
import { docstring, indented, literal, moduleOf } from './python-text';
import { aliasesIn } from './python-types';
import { actionsIn, rolesIn, type Version } from './version';

const ABOUT = docstring('For each role, a view and a base class with just what that role can read and do.');

/** What one role can read and do in any version. */
interface Reach {
  /** By each spelling of an attribute or a key, its type. */
  values: Map<string, string>;
  actions: string[];
  ownActions: string[];
  innerKeys: string[];
  /** By the name of a deciding method, its classes in actions.py. */
  acts: Map<string, string[]>;
}

export function viewsFile(versions: Version[]): string {
  const names = [...roleClassesIn(versions).keys()].flatMap((role) => [`${role}View = View`, `${role}Role = Role`]);
  return [ABOUT, '', 'from . import Role, View', '', ...names, ''].join('\n');
}

export function viewsStub(versions: Version[], isPackage: boolean): string {
  const head = [
    '# mypy: disable-error-code="override"',
    '# pyright: reportIncompatibleMethodOverride=false',
    '# ruff: noqa',
    ABOUT,
    '',
    'from collections.abc import Awaitable, Mapping',
    'from typing import Literal, Never, Self, overload',
    '',
    isPackage ? 'from .. import actions' : 'import actions',
    `from . import Attempt, Handle, Key, Pending, Role, Value, View${aliasesIn(versions).size > 0 ? ', types' : ''}`,
  ];
  const classes = [...roleClassesIn(versions)].flatMap(([role, names]) => {
    const reach = reachOf(versions, names);
    return [viewClass(role, reach), roleClass(role, reach)];
  });
  return moduleOf([head, ...classes]);
}

/** By the name of a role's class, its names in the source. Versions may spell those differently. */
function roleClassesIn(versions: Version[]): Map<string, string[]> {
  const roles = groupBy(versions.flatMap(rolesIn), (role) => role.class);
  return new Map([...roles].map(([spelling, own]) => [spelling, own.map(({ name }) => name)]));
}

function reachOf(versions: Version[], roles: string[]): Reach {
  const aliases = aliasesIn(versions);
  const values = new Map<string, string>();
  const actions: string[] = [];
  for (const version of versions) {
    const { schemas, attributeKeys } = version.contract;
    const own = schemas.filter(({ from, to }) => roles.includes(from) || roles.includes(to));
    const carried = new Set(own.flatMap((schema) => [...schema.in, ...schema.out]));
    for (const key of own.flatMap(({ keys }) => keys)) values.set(key, 'str');
    for (const [spelling, attribute] of spellingsIn(version, Object.keys(attributeKeys)))
      if (carried.has(attribute))
        values.set(spelling, aliases.has(attribute) ? `types.${aliases.get(attribute)}` : 'Value');
    actions.push(...version.contract.actions.map(({ name }) => name).filter((name) => carried.has(name)));
  }
  const ownActions = versions.flatMap(actionsIn).filter(({ role }) => roles.includes(role));
  const innerKeys = versions.flatMap(({ contract }) =>
    contract.actions.flatMap(({ keys }) => keys).filter((key) => values.has(key) && !contract.sharedKeys.includes(key)),
  );
  const byMethod = groupBy(ownActions, ({ decide }) => decide);
  return {
    values,
    actions: unique(actions),
    ownActions: unique(ownActions.map(({ name }) => name)),
    innerKeys: unique(innerKeys),
    acts: new Map([...byMethod].map(([method, own]) => [method, unique(own.map((one) => `actions.${one.class}`))])),
  };
}

/** Each attribute as the source spells it, and as its field does wherever that leaves no doubt. So does the runtime. */
function spellingsIn(version: Version, attributes: string[]): [spelling: string, attribute: string][] {
  const fields = actionsIn(version).flatMap((action) => Object.entries(action.fields));
  const aliases = [...groupBy(fields, ([, field]) => field)].flatMap(([field, pairs]): [string, string][] => {
    const isClear =
      unique(pairs.map(([name]) => name)).length === 1 && !Object.hasOwn(version.contract.spellings, field);
    return isClear ? [[field, pairs[0][0]]] : [];
  });
  return [...attributes.map((name): [string, string] => [name, name]), ...aliases];
}

function viewClass(role: string, { values, actions, ownActions, innerKeys, acts }: Reach): string[] {
  const byType = [...groupBy([...values], ([, type]) => type)];
  const readers = (method: string, otherwise: string): string[] =>
    byType.flatMap(([type, own]) => [
      ...(byType.length > 1 ? ['@overload'] : []),
      `def ${method}(self, attribute: ${oneOf(own.map(([name]) => name))}) -> ${type}${otherwise}: ...`,
    ]);
  const [name, key, act] = [oneOf([...values.keys(), ...actions]), oneOf(innerKeys), anyAct(acts)];
  const methods = [
    ...readers('__getitem__', ''),
    ...readers('get', ' | None'),
    `def __contains__(self, name: ${name}) -> bool: ...`,
    `def until(self, *names: ${name}) -> Pending[Self]: ...`,
    `def blocker(self, action: ${oneOf(ownActions)}) -> str | None: ...`,
    `def winner(self, action: ${oneOf(actions)}) -> Self | None: ...`,
    `def each(self, key: ${key}) -> list[Self]: ...`,
    `def binding(self, key: ${key}, value: str) -> Self | None: ...`,
    `def perform(self, act: ${act}) -> Attempt: ...`,
    `def another(self, key: ${key}, act: ${act} | None = None, *, binding: str | None = None) -> Handle: ...`,
  ];
  return [`class ${role}View(View):`, ...indented(methods)];
}

function roleClass(role: string, { acts }: Reach): string[] {
  const options = 'key: Key | None = None, parties: Mapping[str, str] | None = None, version: str | None = None';
  const decisions = [...acts].map(([method, classes]) => {
    const result = `${classes.join(' | ')} | None`;
    return `def ${method}(self, view: ${role}View) -> ${result} | Awaitable[${result}]: ...`;
  });
  const start = `def start(self, act: ${anyAct(acts)} | None = None, *, ${options}) -> Handle: ...`;
  return [`class ${role}Role(Role[${role}View]):`, ...indented([start, ...decisions])];
}

function oneOf(names: string[]): string {
  return names.length > 0 ? `Literal[${names.map(literal).join(', ')}]` : 'Never';
}

function anyAct(acts: Reach['acts']): string {
  return [...acts.values()].flat().join(' | ') || 'Never';
}
