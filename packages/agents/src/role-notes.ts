// What an edit of the protocol means for a role's file, which generating again never changes.
import { unique } from '@langshaw/core';
import type { Design, RoleDesign } from './design';
import { DECIDE, HEARD } from './python-names';
import type { ProjectFile } from './project-files';

export interface KeptRoleFile {
  design: Design;
  /** The folder's protocol.json from before the edit. Nothing in it has been checked. */
  earlier: Partial<Design> | undefined;
  role: RoleDesign;
  /** The file as it would be generated now. */
  template: ProjectFile;
  /** The file as the user has it. */
  code: string;
}

const METHOD = new RegExp(String.raw`^[ \t]+(?:async[ \t]+)?def[ \t]+((?:${DECIDE}|${HEARD})[^\s(]+)`, 'gm');
const CLASS = /^class[ \t]+(\p{XID_Continue}+)/gmu;
const ACT = /\bactions\.(\p{XID_Continue}+)/gu;

export function notesOnRoleFile(file: KeptRoleFile): string[] {
  const notes = [changedMethods, renamedRoleClass, renamedActs, renamedStrings, changedValues].flatMap((check) =>
    check(file),
  );
  return notes.map((note) => `${file.template.path}: ${note}`);
}

export function notesOnGoneRoles(design: Design, earlier: Partial<Design> | undefined): string[] {
  const gone = listIn(earlier?.roles).filter(({ module }) => !design.roles.some((role) => role.module === module));
  return gone.map(({ name, module }) => `roles/${module}.py: ${name} is no longer a role.`);
}

/** The candidate that differs from the name only in case, hyphens or underscores. */
export function twinOf(name: string, candidates: string[]): string | undefined {
  const fold = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  return candidates.find((candidate) => fold(candidate) === fold(name));
}

function changedMethods({ template, code }: KeptRoleFile): string[] {
  const [wanted, present] = [namesMatching(METHOD, template.text), namesMatching(METHOD, code)];
  const added = wanted.filter((name) => !present.includes(name));
  const gone = present.filter((name) => !wanted.includes(name));
  return [
    ...(added.length > 0 ? [`new, and not yet in the file: ${added.join(', ')}.`] : []),
    ...(gone.length > 0 ? [`gone, and no longer called: ${gone.join(', ')}.`] : []),
  ];
}

function renamedRoleClass({ role, code }: KeptRoleFile): string[] {
  const classes = namesMatching(CLASS, code);
  const oldName = classes.includes(role.cls) ? undefined : twinOf(role.cls, classes);
  return oldName === undefined ? [] : [`the class ${oldName} must be renamed to ${role.cls}.`];
}

function renamedActs({ design, code }: KeptRoleFile): string[] {
  const acts = design.actions.map(({ act }) => act);
  const imported = /^from\s+\.*actions\s+import\b/m.test(code)
    ? namesMatching(/(\p{Lu}\p{XID_Continue}*)/gu, code)
    : [];
  return renamings([...namesMatching(ACT, code), ...imported], acts).map(
    ([from, to]) => `the class actions.${from} is renamed to actions.${to}.`,
  );
}

/** Names of the source appear in the file as strings, as in view["price"]. */
function renamedStrings({ design, earlier, code }: KeptRoleFile): string[] {
  const quoted = sourceNames(earlier).filter((name) => code.includes(`"${name}"`) || code.includes(`'${name}'`));
  return renamings(quoted, sourceNames(design)).map(([from, to]) => `"${from}" is renamed to "${to}".`);
}

function changedValues({ design, earlier, role }: KeptRoleFile): string[] {
  return design.actions
    .filter((action) => action.role === role.name)
    .flatMap(({ method, act, fields }) => {
      const before = listIn(earlier?.actions).find((action) => action.method === method);
      const [now, then] = [fields, before?.fields ?? fields].map((own) => Object.values(own).sort().join(', '));
      return now === then ? [] : [`actions.${act} now takes ${now || 'no value'}.`];
    });
}

/** Each used name that no longer exists, with its twin. */
function renamings(used: string[], existing: string[]): [string, string][] {
  return unique(used).flatMap((name): [string, string][] => {
    const twin = existing.includes(name) ? undefined : twinOf(name, existing);
    return twin === undefined ? [] : [[name, twin]];
  });
}

function sourceNames(design: Partial<Design> | undefined): string[] {
  const ofActions = listIn(design?.actions).flatMap(({ name, keys, fields }) => [
    name,
    ...listIn(keys),
    ...Object.keys(fields ?? {}),
  ]);
  return ofActions.filter((name) => typeof name === 'string');
}

function namesMatching(pattern: RegExp, code: string): string[] {
  return [...code.matchAll(pattern)].map(([, name]) => name);
}

function listIn<T>(list: T[] | undefined): T[] {
  return Array.isArray(list) ? list : [];
}
