// What a folder holds of an earlier project.
import { CONTRACT_FILE, isVersion, keptFoldersIn, objectIn, readContract, type Folder } from '@langshaw/contract';
import { isFailure } from '@langshaw/core';
import { type Format1, readFormat1 } from './compat/format-1';
import { actionsIn, BSPL_FILE, methodsOf, PYTHON_FILE, rolesIn, type Version } from './version';

export interface Found extends Version {
  /** A project from before agents had stores lacks some of what today's agents need. */
  canBeKept: boolean;
}

/** Undefined where the files are missing, or are not as a release has written them. `at` is empty, or ends in a slash. */
export async function versionIn(folder: Folder, at = ''): Promise<Found | undefined> {
  const files = [CONTRACT_FILE, PYTHON_FILE, BSPL_FILE].map((name) => folder.read(at + name));
  const [contractText, pythonText, bspl = ''] = await Promise.all(files);
  const object = objectIn(contractText) ?? {};
  const contract = readContract(object);
  try {
    const version = isFailure(contract)
      ? readFormat1(object as Format1, bspl)
      : ({ contract, python: objectIn(pythonText), bspl } as Version);
    return isSound(version) ? { ...version, canBeKept: 'attributeKeys' in object } : undefined;
  } catch {
    return undefined;
  }
}

/** `damaged` has the folders with a contract that cannot be used. Each of those keeps the agents from starting. */
export async function keptVersionsIn(folder: Folder): Promise<{ versions: Version[]; damaged: string[] }> {
  const versions: Version[] = [];
  const damaged: string[] = [];
  for (const at of await keptFoldersIn(folder)) {
    const version = await versionIn(folder, at);
    if (version) versions.push(version);
    else if ((await folder.read(at + CONTRACT_FILE)) !== undefined) damaged.push(at);
  }
  return { versions, damaged };
}

/** Its version becomes the name of a folder, and its spellings become Python. It may also throw. */
function isSound(version: Version): boolean {
  const identifiers = [
    ...actionsIn(version).flatMap((action) => [action.class, action.decide, ...Object.values(action.fields)]),
    ...rolesIn(version).flatMap((role) => [role.module, role.class, ...methodsOf(version, role)]),
  ];
  return (
    isVersion(version.contract.version) &&
    Number.isInteger(version.python.generation) &&
    identifiers.every((name) => /^\p{XID_Continue}+$/u.test(name.normalize()))
  );
}
