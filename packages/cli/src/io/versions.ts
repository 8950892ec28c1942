// Reads the further versions that an audit is given.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isFailure, type UnreadableLog } from '@langshaw/core';
import { CONTRACT_FILE, type GivenVersion, readVersion } from '@langshaw/language';
import { causeOf } from './errors';
import { isFolder, readInput } from './inputs';

/** Each path is a protocol, a protocol.json, or the folder of a generated project. Stops at the first that cannot be read. */
export async function readVersions(paths: readonly string[]): Promise<GivenVersion[] | UnreadableLog> {
  const versions: GivenVersion[] = [];
  for (const path of paths) {
    const files = isFolder(path) ? contractsIn(path) : [path];
    if (isFailure(files)) return files;
    for (const file of files) {
      const input = await readInput({ file });
      const version = isFailure(input) ? input : readVersion(file, input.text);
      if (isFailure(version)) return { log: file, problem: version.problem };
      versions.push(version);
    }
  }
  return versions;
}

function contractsIn(project: string): string[] | UnreadableLog {
  const kept = join(project, 'versions');
  try {
    const folders = [project, ...(isFolder(kept) ? readdirSync(kept).sort() : []).map((name) => join(kept, name))];
    const files = folders.map((folder) => join(folder, CONTRACT_FILE)).filter((file) => existsSync(file));
    if (files.length > 0) return files;
    return { log: project, problem: `It has no ${CONTRACT_FILE}, so it is no generated project.` };
  } catch (error) {
    return { log: kept, problem: `Cannot read it: ${causeOf(error)}.` };
  }
}
