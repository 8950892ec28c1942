// What an edit of the protocol means for a role's file, which generating again never changes.
import { unique } from '@langshaw/core';
import { DECIDE, HEARD } from './python-names';
import { actionsIn, methodsOf, rolesIn, type SpeltRole, type Version } from './version';

export interface KeptRoleFile {
  newest: Version;
  /** The versions that agents serve beside it. */
  kept: Version[];
  /** The folder's version from before the edit. */
  earlier: Version | undefined;
  role: SpeltRole;
  /** The file as the user has it. */
  code: string;
}

const METHOD = new RegExp(String.raw`^[ \t]+(?:async[ \t]+)?def[ \t]+((?:${DECIDE}|${HEARD})[^\s(]+)`, 'gm');
const CLASS = /^class[ \t]+(\p{XID_Continue}+)/gmu;
const ACT = /\bactions\.(\p{XID_Continue}+)/gu;

export function notesOnRoleFile(file: KeptRoleFile): string[] {
  return [changedMethods, renamedRoleClass, renamedActs, renamedStrings, changedValues].flatMap((check) => check(file));
}

/** `served` has all the versions that the project is to have. */
export function notesOnGoneRoles(served: Version[], earlier: Version | undefined): string[] {
  const modules = served.flatMap(rolesIn).map(({ module }) => module);
  const gone = earlier ? rolesIn(earlier).filter(({ module }) => !modules.includes(module)) : [];
  return gone.map(({ name, module }) => `roles/${module}.py: ${name} is no longer a role.`);
}

/** The candidate that differs from the name only in case, hyphens or underscores. */
export function twinOf(name: string, candidates: string[]): string | undefined {
  const fold = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  return candidates.find((candidate) => fold(candidate) === fold(name));
}

/** A method that the earlier version had is not new, even if the user has deleted it. */
function changedMethods({ newest, kept, earlier, role, code }: KeptRoleFile): string[] {
  const methodsIn = (version: Version): string[] =>
    rolesIn(version).flatMap((own) => (own.module === role.module ? methodsOf(version, own) : []));
  const present = namesMatching(METHOD, code);
  const known = [...present, ...(earlier ? methodsIn(earlier) : [])];
  const called = [...kept, newest].flatMap(methodsIn);
  const added = methodsIn(newest).filter((name) => !known.includes(name));
  const gone = present.filter((name) => !called.includes(name));
  return [
    ...(added.length > 0 ? [`new, and not yet in the file: ${added.join(', ')}.`] : []),
    ...(gone.length > 0 ? [`gone, and no longer called: ${gone.join(', ')}.`] : []),
  ];
}

function renamedRoleClass({ role, code }: KeptRoleFile): string[] {
  const classes = namesMatching(CLASS, code);
  const oldName = classes.includes(role.class) ? undefined : twinOf(role.class, classes);
  return oldName === undefined ? [] : [`the class ${oldName} must be renamed to ${role.class}.`];
}

function renamedActs({ newest, code }: KeptRoleFile): string[] {
  const acts = actionsIn(newest).map((action) => action.class);
  const imported = /^from\s+\.*actions\s+import\b/m.test(code)
    ? namesMatching(/(\p{Lu}\p{XID_Continue}*)/gu, code)
    : [];
  return renamings([...namesMatching(ACT, code), ...imported], acts).map(
    ([from, to]) => `the class actions.${from} is renamed to actions.${to}.`,
  );
}

/** Names of the source appear in the file as strings, as in view["price"]. */
function renamedStrings({ newest, earlier, code }: KeptRoleFile): string[] {
  const quoted = sourceNames(earlier).filter((name) => code.includes(`"${name}"`) || code.includes(`'${name}'`));
  return renamings(quoted, sourceNames(newest)).map(([from, to]) => `"${from}" is renamed to "${to}".`);
}

function changedValues({ newest, earlier, role }: KeptRoleFile): string[] {
  const earlierActions = earlier ? actionsIn(earlier) : [];
  return actionsIn(newest)
    .filter((action) => action.role === role.name)
    .flatMap(({ decide, class: act, fields }) => {
      const before = earlierActions.find((action) => action.decide === decide);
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

function sourceNames(version: Version | undefined): string[] {
  return version?.contract.actions.flatMap(({ name, keys, binds }) => [name, ...keys, ...binds]) ?? [];
}

function namesMatching(pattern: RegExp, code: string): string[] {
  return [...code.matchAll(pattern)].map(([, name]) => name);
}
