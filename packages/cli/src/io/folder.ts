// A folder on the disk, as the code for generated projects reads it.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Folder } from '@langshaw/contract';
import { decode } from '@langshaw/language';
import { isFolder } from './inputs';

export function folderAt(folder: string): Folder {
  return {
    name: basename(resolve(folder)),
    read: (path) => Promise.resolve(readIfThere(join(folder, path))),
    list: (path) => Promise.resolve(listIfThere(join(folder, path))),
  };
}

function listIfThere(path: string): string[] {
  const names = isFolder(path) ? readdirSync(path) : [];
  return names.map((name) => (isFolder(join(path, name)) ? `${name}/` : name));
}

function readIfThere(path: string): string | undefined {
  try {
    return decode(readFileSync(path)).text;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
