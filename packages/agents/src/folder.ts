// What a folder holds of an earlier project.
import { CONTRACT_FORMAT } from './contract';
import { type Format1, readFormat1 } from './format-1';
import { actionsIn, BSPL_FILE, CONTRACT_FILE, methodsOf, PYTHON_FILE, rolesIn, type Version } from './version';

export const VERSIONS_FOLDER = 'versions';

/** Each path is from the folder, with slashes. */
export interface Folder {
  /** The last part of its own path. */
  name: string;
  /** The text of a file, or undefined where there is none. */
  read: (path: string) => Promise<string | undefined>;
  /** The names in a folder, of which those of folders end in a slash. There are none where the folder is missing. */
  list: (path: string) => Promise<string[]>;
}

export interface Found extends Version {
  /** A project from before agents had stores lacks some of what today's agents need. */
  canBeKept: boolean;
}

/** Undefined where the files are missing, or are not as a release has written them. `at` is empty, or ends in a slash. */
export async function versionIn(folder: Folder, at = ''): Promise<Found | undefined> {
  const files = [CONTRACT_FILE, PYTHON_FILE, BSPL_FILE].map((name) => folder.read(at + name));
  const [contractText, pythonText, bspl = ''] = await Promise.all(files);
  const contract: { format?: unknown; attributeKeys?: unknown } = parseObject(contractText) ?? {};
  try {
    const version =
      contract.format === CONTRACT_FORMAT
        ? ({ contract, python: parseObject(pythonText), bspl } as Version)
        : readFormat1(contract as Format1, bspl);
    return isSound(version) ? { ...version, canBeKept: contract.attributeKeys !== undefined } : undefined;
  } catch {
    return undefined;
  }
}

export async function keptVersionsIn(folder: Folder): Promise<Version[]> {
  const names = (await folder.list(VERSIONS_FOLDER)).filter((name) => name.endsWith('/'));
  const found = await Promise.all(names.map((name) => versionIn(folder, `${VERSIONS_FOLDER}/${name}`)));
  return found.filter((version) => version !== undefined);
}

export function parseObject(text = ''): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Its version becomes the name of a folder, and its spellings become Python. It may also throw. */
function isSound(version: Version): boolean {
  const identifiers = [
    ...actionsIn(version).flatMap((action) => [action.class, action.decide, ...Object.values(action.fields)]),
    ...rolesIn(version).flatMap((role) => [role.module, role.class, ...methodsOf(version, role)]),
  ];
  return (
    /^[0-9a-f]{12}$/.test(version.contract.version) &&
    Number.isInteger(version.python.generation) &&
    identifiers.every((name) => /^\p{XID_Continue}+$/u.test(name.normalize()))
  );
}
