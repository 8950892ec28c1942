// The Python that depends on the protocol: actions.py, and the first version of each role's file and of a test.
import { groupBy, listOf, unique } from '@langshaw/core';
import type { ProjectFile } from './project-files';
import { docstring, importsFor, INDENT, indented, literal, moduleOf } from './python-text';
import { aliasesIn, sampleFor, VALUE_MODULES } from './python-types';
import { actionsIn, openingOf, type SpeltAction, type SpeltRole, type Version } from './version';
import type { MessageKind, WireSchema } from '@langshaw/contract';

/** It has the actions of all the versions, which are given oldest first. */
export function actionsFile(versions: Version[], isPackage: boolean): string {
  const actions = versions.toReversed().flatMap(actionsIn);
  const aliases = aliasesIn(versions);
  const classes = unique(actions.map((action) => action.class)).map((name) =>
    actClass(
      actions.filter((action) => action.class === name),
      aliases,
    ),
  );
  const bound = actions.flatMap(({ binds }) => binds);
  // A field may be called "types".
  const imported = [
    'Act',
    ...(bound.some((attribute) => !aliases.has(attribute)) ? ['Value'] : []),
    ...(bound.some((attribute) => aliases.has(attribute)) ? ['types as _types'] : []),
  ];
  const head = [
    docstring('A class for each action, with the attributes that its role may bind.'),
    '',
    'from dataclasses import dataclass',
    ...importFromPlumbing(imported, isPackage),
  ];
  return moduleOf([head, ...classes]);
}

/** It loads the plumbing before any role's file, so that either style of import works there. */
export function rolesInitFile(isPackage: boolean): string {
  const lines = importFromPlumbing(['Role as Role'], isPackage, 'roles');
  return [docstring('A file for each role.'), '', ...lines, ''].join('\n');
}

/** Works in a package and on the path alike. A type checker follows only the way that suits the folder. */
function importFromPlumbing(names: string[], isPackage: boolean, subfolder?: string): string[] {
  const [isImportedAsPackage, dots] = subfolder ? [`__name__ != "${subfolder}"`, '..'] : ['__package__', '.'];
  const plain = names.filter((name) => !name.includes(' as '));
  const lists = [plain.join(', '), ...names.filter((name) => !plain.includes(name))].filter(Boolean);
  const importing = (module: string): string[] => indented(lists.map((list) => `from ${module} import ${list}`));
  return [
    'from typing import TYPE_CHECKING',
    '',
    `if ${isPackage ? 'TYPE_CHECKING or' : 'not TYPE_CHECKING and'} ${isImportedAsPackage}:`,
    ...importing(`${dots}plumbing`),
    'else:',
    ...importing('plumbing'),
  ];
}

/** A role's file or the test, as it reads in a project that is a package. */
export function withRelativeImports({ path, text }: ProjectFile): ProjectFile {
  const dots = '.'.repeat(path.split('/').length);
  const relative = text
    .replace(/^import actions$/m, `from ${dots} import actions`)
    .replace(/^from plumbing\b/m, `from ${dots}plumbing`);
  return { path, text: relative };
}

export function roleFile(version: Version, role: SpeltRole): string {
  const actions = actionsIn(version);
  const own = actions.filter((action) => action.role === role.name);
  const heard = actions.filter(({ name }) => role.hears.includes(name));
  const methods = [
    ...own.map((action) => decision(version, role, action)),
    ...heard.map((action) => notice(version, role, action)),
    method(role, 'ended', 'None', ['The enactment is complete.']),
  ];
  const modules = importsFor(
    methods
      .flat()
      .filter((line) => line.startsWith(`${INDENT}return `))
      .join('\n'),
    VALUE_MODULES,
  );
  return [
    docstring(`The decisions of ${role.name}. This file is yours: generating again never changes it.`),
    '',
    'from __future__ import annotations',
    '',
    ...(modules.length > 0 ? [...modules, ''] : []),
    ...(own.length > 0 ? ['import actions'] : []),
    `from plumbing.views import ${role.class}Role, ${role.class}View`,
    '',
    '',
    `class ${role.class}(${role.class}Role):`,
    methods.map((lines) => indented(lines).join('\n')).join('\n\n'),
    '',
  ].join('\n');
}

/** It tests the receiver of an opening action. Where that action needs a handshake, it tests the action's own role. */
export function testFile(version: Version): ProjectFile & { role: string } {
  const { action, schema } = openingOf(version);
  const role = action.ask === null ? schema.to : action.role;
  const { module } = version.python.roles[role];
  const sample = sampleOf(version, action);
  const imports = [...importsFor(sample, VALUE_MODULES), 'from datetime import timedelta'];
  const text = `${docstring(`Tests of ${role}, with no sockets. Run them with pytest. This file is yours.`)}

${imports.join('\n')}

import actions
from plumbing.testing import Scenario


def test_opening() -> None:
    with Scenario(${literal(role)}) as scenario:
        # The test plays the other roles. scenario.perform(view, ...) takes their further actions.
        view = scenario.start(${sample})
        assert ${literal(action.name)} in view
        performed = scenario.performed(view)

        # Neither a restart nor a day of waiting makes the role do more.
        scenario.restart()
        scenario.advance(timedelta(days=1))
        assert scenario.performed(view) == performed
`;
  return { role, path: `test_${module}.py`, text };
}

function sampleOf(version: Version, { class: act, fields }: SpeltAction): string {
  const values = Object.entries(fields).map(([attribute, field]) => `${field}=${sampleFor(version, attribute)}`);
  return `actions.${act}(${values.join(', ')})`;
}

/**
 * For one action as each version has it, newest first. A type checker asks for each field that some version needs. At
 * run time such a field has a default, so that code for the other versions goes on working.
 */
function actClass(forms: SpeltAction[], aliases: Map<string, string>): string[] {
  const [{ name, role, class: act, decide }] = forms;
  const isNeededBy = ({ fields, mayLeave }: SpeltAction, field: string): boolean =>
    Object.entries(fields).some(([attribute, own]) => own === field && !mayLeave.includes(attribute));
  const attributesByField = groupBy(
    forms.flatMap(({ fields }) => Object.entries(fields)),
    ([, field]) => field,
  );
  const members = [...attributesByField].flatMap(([field, pairs]) => {
    const types = pairs.map(([attribute]) => (aliases.has(attribute) ? `_types.${aliases.get(attribute)}` : 'Value'));
    const needed = `${field}: ${unique(types).join(' | ')}`;
    const optional = `${needed} | None = None`;
    const needers = forms.filter((form) => isNeededBy(form, field)).length;
    if (needers === 0) return [optional];
    return needers === forms.length ? [needed] : ['if TYPE_CHECKING:', INDENT + needed, 'else:', INDENT + optional];
  });
  const about = docstring(`${role} performs ${name}, by returning this from ${decide}(self, view).`);
  const body = members.length > 0 ? [about, '', ...members] : [about];
  return ['@dataclass(frozen=True, kw_only=True)', `class ${act}(Act):`, ...indented(body)];
}

function decision(version: Version, role: SpeltRole, action: SpeltAction): string[] {
  const { name, class: act, binds, mayLeave, ask, keys } = action;
  const firstSteps = schemasOf(version, name, ask === null ? 'action' : 'ask');
  const isStarted = (key: string): boolean => firstSteps.some(({ out }) => out.includes(key));
  const started = keys.filter((key) => !version.contract.sharedKeys.includes(key) && isStarted(key));
  const mayBeBound = binds.filter((attribute) =>
    schemasOf(version, name, 'action').some((schema) => schema.in.includes(attribute)),
  );
  // An action that can only be the first is offered only when the role's own program asks for that.
  const isDeclined = action.isOptional && firstSteps.some((schema) => schema.in.length > 0);
  const notes = [
    isDeclined
      ? `${name} is open, and optional. To perform it, return ${sampleOf(version, action)}.`
      : `${name} is open. Return it to act, or None to leave it for now.`,
    ...knownLine(carriedByAll(version, firstSteps, 'in')),
    ...(mayLeave.length > 0 ? [`Leave out ${listOf(mayLeave, 'or')} to let a lower-ranked role bind it.`] : []),
    ...(mayBeBound.length > 0 ? [`Where ${listOf(mayBeBound, 'or')} is bound already, that value stands.`] : []),
    ...(ask === null ? [] : [`It happens only if ${action.decider} still allows it. If not, on_refusal is called.`]),
    ...started.map((key) => `For a further ${key}, call view.another(${literal(key)}).`),
  ];
  return [
    ...method(role, action.decide, `actions.${act} | None`, notes),
    `${INDENT}return ${isDeclined ? 'None' : sampleOf(version, action)}`,
  ];
}

function notice(version: Version, role: SpeltRole, { name, role: performer, heard }: SpeltAction): string[] {
  const received = schemasOf(version, name, 'action', 'copy').filter(({ to }) => to === role.name);
  const known = carriedByAll(version, received, 'in', 'out');
  return method(role, heard, 'None', [`${performer} has performed ${name}.`, ...knownLine(known)]);
}

function schemasOf({ contract }: Version, action: string, ...kinds: MessageKind[]): WireSchema[] {
  return contract.schemas.filter((schema) => schema.action === action && kinds.includes(schema.kind));
}

function carriedByAll({ contract }: Version, schemas: WireSchema[], ...adornments: ('in' | 'out')[]): string[] {
  const { attributeKeys } = contract;
  const carried = schemas.map((schema) => adornments.flatMap((adornment) => schema[adornment]));
  return (carried[0] ?? []).filter(
    (name) => Object.hasOwn(attributeKeys, name) && carried.every((all) => all.includes(name)),
  );
}

function knownLine(attributes: string[]): string[] {
  return attributes.length > 0 ? [`Known: ${attributes.map((name) => `view[${literal(name)}]`).join(', ')}.`] : [];
}

function method(role: SpeltRole, name: string, result: string, [summary, ...details]: string[]): string[] {
  const text = details.length > 0 ? ['', summary, '', ...details, ''].join('\n') : summary;
  return [`def ${name}(self, view: ${role.class}View) -> ${result}:`, ...indented(docstring(text).split('\n'))];
}
