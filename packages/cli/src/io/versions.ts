// Reads the further versions that an audit is given.
import { join } from 'node:path';
import type { UnreadableLog, VersionFile } from '@langshaw/audit';
import { CONTRACT_FILE, contractFilesIn } from '@langshaw/contract';
import { type Failure, isFailure } from '@langshaw/core';
import { causeOf } from './errors';
import { folderAt } from './folder';
import { isFolder, readInput } from './inputs';

/** Each path is a protocol, a protocol.json, or the folder of a generated project. Fails at the first unreadable one. */
export async function readVersions(paths: readonly string[]): Promise<VersionFile[] | UnreadableLog> {
  const versions: VersionFile[] = [];
  for (const path of paths) {
    const files = await (isFolder(path) ? readProject(path) : readFile(path));
    if (isFailure(files)) return { log: path, problem: files.problem };
    versions.push(...files);
  }
  return versions;
}

async function readFile(file: string): Promise<VersionFile[] | Failure> {
  const input = await readInput({ file });
  return isFailure(input) ? input : [{ name: file, text: input.text }];
}

async function readProject(project: string): Promise<VersionFile[] | Failure> {
  try {
    const files = await contractFilesIn(folderAt(project));
    if (files.length === 0) return { problem: `It has no ${CONTRACT_FILE}, so it is no generated project.` };
    return files.map(({ path, text }) => ({ name: join(project, path), text }));
  } catch (error) {
    return { problem: `Cannot read it: ${causeOf(error)}.` };
  }
}
