// Files of any workspace, or of the extension, as text.
import type { Folder } from '@langshaw/contract';
import { decode, holdsProtocol } from '@langshaw/language';
import { FileSystemError, FileType, workspace, Uri } from 'vscode';

export async function readText(uri: Uri): Promise<string> {
  return decode(await workspace.fs.readFile(uri)).text;
}

/** Undefined where there is no such file. */
export async function readIfThere(uri: Uri): Promise<string | undefined> {
  try {
    return await readText(uri);
  } catch (error) {
    if (error instanceof FileSystemError && error.code === 'FileNotFound') return undefined;
    throw error;
  }
}

/** For what a command makes from a protocol. Throws where the file is a protocol. */
export async function writeOutput(uri: Uri, text: string): Promise<void> {
  const existing = await readIfThere(uri);
  if (existing !== undefined && holdsProtocol(uri.path, existing))
    throw new Error('that file is a protocol, and would be lost.');
  await workspace.fs.writeFile(uri, new TextEncoder().encode(text));
}

/** The name of the file or folder. */
export function lastPartOf({ path }: Uri): string {
  return path.replace(/\/+$/, '').replace(/^.*\//, '');
}

export function folderAt(folder: Uri): Folder {
  return {
    name: lastPartOf(folder),
    read: (path) => readIfThere(Uri.joinPath(folder, path)),
    async list(path) {
      const entries = await workspace.fs.readDirectory(Uri.joinPath(folder, path)).then(undefined, () => []);
      return entries.map(([name, type]) => (type & FileType.Directory ? `${name}/` : name));
    },
  };
}
