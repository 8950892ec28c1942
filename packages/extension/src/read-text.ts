import { type Uri, workspace } from 'vscode';

/** A file of any workspace, or of the extension, as UTF-8. */
export async function readText(uri: Uri): Promise<string> {
  return new TextDecoder().decode(await workspace.fs.readFile(uri));
}
