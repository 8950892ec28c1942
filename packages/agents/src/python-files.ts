// The Python that depends on the protocol: actions.py, and the first version of each role's file and of a test.
// A name of the source gets into code only as an identifier from python-names.ts, or inside a string literal.
import { listOf, namesWith, type Schema } from '@langshaw/core';
import { type ActionDesign, type Design, openingOf, type RoleDesign, schemasBinding } from './design';
import type { Project, ProjectFile } from './project-files';

const INDENT = '    ';

export function actionsFile({ actions }: Design, isPackage: boolean): string {
  const hasFields = actions.some(({ fields }) => Object.keys(fields).length > 0);
  const head = [
    docstring('A class for each action, with the attributes that its role may bind.'),
    '',
    'from dataclasses import dataclass',
    ...importFromPlumbing(hasFields ? 'Act, Value' : 'Act', isPackage),
  ];
  return `${[head, ...actions.map(actClass)].map((lines) => lines.join('\n')).join('\n\n\n')}\n`;
}

/** It loads the plumbing before any role's file, which may rely on plumbing/imports.py. */
export function rolesInitFile(isPackage: boolean): string {
  const lines = importFromPlumbing('Role as Role', isPackage, 'roles');
  return [docstring('A file for each role.'), '', ...lines, ''].join('\n');
}

/** Works in a package and on the path alike. A type checker follows only the way that suits the folder. */
function importFromPlumbing(names: string, isPackage: boolean, subfolder?: string): string[] {
  const [isImportedAsPackage, dots] = subfolder ? [`__name__ != "${subfolder}"`, '..'] : ['__package__', '.'];
  return [
    'from typing import TYPE_CHECKING',
    '',
    `if ${isPackage ? 'TYPE_CHECKING or' : 'not TYPE_CHECKING and'} ${isImportedAsPackage}:`,
    `${INDENT}from ${dots}plumbing import ${names}`,
    'else:',
    `${INDENT}from plumbing import ${names}`,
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

export function roleFile(design: Design, role: RoleDesign, schemas: Schema[]): string {
  const own = design.actions.filter((action) => action.role === role.name);
  const heard = design.actions.filter(({ name }) => Object.hasOwn(role.hears, name));
  const methods = [
    ...own.map((action) => decision(design, action, schemas)),
    ...heard.map((action) => notice(design, role, action, schemas)),
    method('ended', 'None', ['The enactment is complete.']),
  ];
  return [
    docstring(`The decisions of ${role.name}. This file is yours: generating again never changes it.`),
    '',
    'from __future__ import annotations',
    '',
    ...(own.length > 0 ? ['import actions'] : []),
    'from plumbing import Role, View',
    '',
    '',
    `class ${role.cls}(Role):`,
    methods.map((lines) => indented(lines).join('\n')).join('\n\n'),
    '',
  ].join('\n');
}

/** It tests the receiver of an opening action. Where that action needs a handshake, it tests the action's own role. */
export function testFile(design: Design, schemas: Schema[]): Project['test'] {
  const { action, schema } = openingOf(design, schemas);
  const role = action.ask === null ? schema.to : action.role;
  const module = design.roles.find(({ name }) => name === role)?.module;
  const text = `${docstring(`Tests of ${role}, with no sockets. Run them with pytest. This file is yours.`)}

from datetime import timedelta

import actions
from plumbing.testing import Scenario


def test_opening() -> None:
    with Scenario(${literal(role)}) as scenario:
        # The test plays the other roles. scenario.perform(view, ...) takes their further actions.
        view = scenario.start(${sampleOf(action)})
        assert ${literal(action.name)} in view
        performed = scenario.performed(view)

        # Neither a restart nor a day of waiting makes the role do more.
        scenario.restart()
        scenario.advance(timedelta(days=1))
        assert scenario.performed(view) == performed
`;
  return { role, path: `test_${module}.py`, text };
}

function sampleOf({ act, fields }: ActionDesign): string {
  const values = Object.entries(fields).map(([attribute, field]) => `${field}=${literal(`some ${attribute}`)}`);
  return `actions.${act}(${values.join(', ')})`;
}

function actClass({ name, role, act, method: decider, fields, optional }: ActionDesign): string[] {
  const members = Object.entries(fields).map(([attribute, field]) =>
    optional.includes(attribute) ? `${field}: Value | None = None` : `${field}: Value`,
  );
  const about = docstring(`${role} performs ${name}, by returning this from ${decider}(self, view).`);
  const body = members.length > 0 ? [about, '', ...members] : [about];
  return ['@dataclass(frozen=True, kw_only=True)', `class ${act}(Act):`, ...indented(body)];
}

function decision(design: Design, action: ActionDesign, schemas: Schema[]): string[] {
  const { name, act, fields, optional, ask, keys } = action;
  const firstSteps = schemasBinding(schemas, ask ?? name);
  const binds = (key: string): boolean => firstSteps.some((morph) => namesWith(morph, 'out').includes(key));
  const started = keys.filter((key) => !design.sharedKeys.includes(key) && binds(key));
  const mayBeBound = Object.keys(fields).filter((attribute) =>
    schemasBinding(schemas, name).some((morph) => namesWith(morph, 'in').includes(attribute)),
  );
  // An action that can only be the first is offered only when the role's own program asks for that.
  const isDeclined = action.declinable && firstSteps.some((morph) => namesWith(morph, 'in').length > 0);
  const notes = [
    isDeclined
      ? `${name} is open, and optional. To perform it, return ${sampleOf(action)}.`
      : `${name} is open. Return it to act, or None to leave it for now.`,
    ...knownLine(carriedByAll(design, firstSteps, 'in')),
    ...(optional.length > 0 ? [`Leave out ${listOf(optional, 'or')} to let a lower-ranked role bind it.`] : []),
    ...(mayBeBound.length > 0 ? [`Where ${listOf(mayBeBound, 'or')} is bound already, that value stands.`] : []),
    ...(ask === null ? [] : [`It happens only if ${action.decider} still allows it. If not, on_refusal is called.`]),
    ...started.map((key) => `For a further ${key}, call view.another(${literal(key)}).`),
  ];
  return [
    ...method(action.method, `actions.${act} | None`, notes),
    `${INDENT}return ${isDeclined ? 'None' : sampleOf(action)}`,
  ];
}

function notice(
  design: Design,
  role: RoleDesign,
  { name, role: performer }: ActionDesign,
  schemas: Schema[],
): string[] {
  const bearers = [...schemasBinding(schemas, name), ...schemas.filter(({ copyOf }) => copyOf === name)];
  const received = bearers.filter(({ to }) => to === role.name);
  const known = carriedByAll(design, received, 'in', 'out');
  return method(role.hears[name], 'None', [`${performer} has performed ${name}.`, ...knownLine(known)]);
}

function carriedByAll({ attributeKeys }: Design, schemas: Schema[], ...adornments: ('in' | 'out')[]): string[] {
  const carried = schemas.map((schema) => namesWith(schema, ...adornments));
  return (carried[0] ?? []).filter(
    (name) => Object.hasOwn(attributeKeys, name) && carried.every((all) => all.includes(name)),
  );
}

function knownLine(attributes: string[]): string[] {
  return attributes.length > 0 ? [`Known: ${attributes.map((name) => `view[${literal(name)}]`).join(', ')}.`] : [];
}

function method(name: string, result: string, [summary, ...details]: string[]): string[] {
  const text = details.length > 0 ? ['', summary, '', ...details, ''].join('\n') : summary;
  return [`def ${name}(self, view: View) -> ${result}:`, ...indented(docstring(text).split('\n'))];
}

function indented(lines: string[]): string[] {
  return lines.map((line) => line && INDENT + line);
}

function docstring(text: string): string {
  return `"""${text.replace(/\\|"(?="|$)/g, '\\$&')}"""`;
}

/** A JSON string is a Python string too. */
function literal(text: string): string {
  return JSON.stringify(text);
}
