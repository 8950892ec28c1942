// Finds and reads the contracts in the folder of a generated project.
import type { Failure } from '@langshaw/core';
import { type Contract, CONTRACT_FORMAT } from './contract';

export const CONTRACT_FILE = 'protocol.json';
export const VERSIONS_FOLDER = 'versions';

/** A folder of any file system. Each path is relative to it, and has slashes. */
export interface Folder {
  /** The last part of its own path. */
  name: string;
  /** Returns the text of a file, or undefined if there is no such file. */
  read: (path: string) => Promise<string | undefined>;
  /** Returns the names in a folder, or none if it is missing. The name of a folder ends in a slash. */
  list: (path: string) => Promise<string[]>;
}

/** The folders of the versions that `--keep-version` has kept. Each path ends in a slash. */
export async function keptFoldersIn(project: Folder): Promise<string[]> {
  const names = await project.list(VERSIONS_FOLDER);
  return names
    .filter((name) => name.endsWith('/'))
    .sort()
    .map((name) => `${VERSIONS_FOLDER}/${name}`);
}

/** The project's newest contract, and then those that it has kept. */
export async function contractFilesIn(project: Folder): Promise<{ path: string; text: string }[]> {
  const paths = ['', ...(await keptFoldersIn(project))].map((folder) => folder + CONTRACT_FILE);
  const files = await Promise.all(paths.map(async (path) => ({ path, text: await project.read(path) })));
  return files.flatMap(({ path, text }) => (text === undefined ? [] : [{ path, text }]));
}

export function isFromLaterRelease({ format }: { format?: unknown }): boolean {
  return typeof format === 'number' && format > CONTRACT_FORMAT;
}

/** Checks the format and that there is a version. It takes the other fields on trust. */
export function readContract(object: object): Contract | Failure {
  const { format, version } = object as { format?: unknown; version?: unknown };
  if (isFromLaterRelease(object)) return { problem: 'It is from a later release of Langshaw.' };
  if (format !== CONTRACT_FORMAT || typeof version !== 'string')
    return { problem: 'It names no version: it is from an earlier release, or not from Langshaw.' };
  return object as Contract;
}

/** Returns undefined unless the text is a JSON object. */
export function objectIn(text = ''): object | undefined {
  try {
    const value: unknown = JSON.parse(text.trim());
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
