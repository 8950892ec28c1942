// Generates into a folder in memory. The command line does the same on a disk.
import { DEFAULT_LIMITS, isFailure, runStages } from '@langshaw/core';
import { analyse, jobOf } from '@langshaw/language';
import { generateAgents, planUpdate } from '../src';

export function versionOfText(text: string) {
  const analysis = analyse(text);
  const job = jobOf(analysis, { limits: DEFAULT_LIMITS, wantsBspl: true });
  return generateAgents(analysis, analysis.verifiable ? runStages(job) : {});
}

export function folderInMemory(given: Record<string, string> = {}, name = 'out') {
  const files = new Map<string, string | Uint8Array>(Object.entries(given));
  const read = (path: string) => files.get(path) as string;
  const list = (folder: string) => {
    const inside = [...files.keys()].filter((path) => path.startsWith(`${folder}/`));
    return [...new Set(inside.map((path) => path.slice(folder.length + 1).replace(/\/.*/, '/')))];
  };
  const folder = { name, read: (path) => Promise.resolve(read(path)), list: (path) => Promise.resolve(list(path)) };

  /** Returns the notes. Throws where nothing can be written. */
  async function generate(text: string, keepsVersion = false): Promise<string[]> {
    const version = versionOfText(text);
    const update = isFailure(version) ? version : await planUpdate(version, folder, keepsVersion);
    if (isFailure(update)) throw new Error(update.problem);
    for (const { path, content } of update.writes) files.set(path, content);
    return update.notes;
  }
  return { files, read, json: (path: string) => JSON.parse(read(path)), generate };
}
