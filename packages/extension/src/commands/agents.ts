// "Generate Agents…": asks for a folder, writes the project there, and opens the first role's file.
import { packageName, planUpdate, type Update, type Version } from '@langshaw/agents';
import { CONTRACT_FILE } from '@langshaw/contract';
import { clip, isFailure, messageOf } from '@langshaw/core';
import { FileType, ProgressLocation, type TextDocument, Uri, window, workspace } from 'vscode';
import { folderAt, lastPartOf, readIfThere } from '../files';
import { asNotification, columnBeside } from '../links';
import type { Server } from '../server';
import { resolveTypedPath } from './typed-path';

const KEEP = 'Keep Version';
const REPLACE = 'Replace';

export async function generateAgentsFor(server: Server, document: TextDocument, home?: string): Promise<void> {
  const answer = await window.withProgress({ location: ProgressLocation.Window, title: 'Generating agents' }, () =>
    server.ask('agents', document.uri, {}),
  );
  if ('problem' in answer) return void window.showErrorMessage(asNotification(answer.problem));
  const folder = await chooseFolder(document, home);
  if (!folder) return;
  try {
    await write(answer.value, folder, document);
  } catch (error) {
    void window.showErrorMessage(asNotification(`Cannot write the agents: ${messageOf(error)}`));
  }
}

async function chooseFolder({ uri, isUntitled }: TextDocument, home?: string): Promise<Uri | undefined> {
  if (isUntitled || workspace.fs.isWritableFileSystem(uri.scheme) !== true) {
    const options = { title: 'Generate Agents', canSelectFiles: false, canSelectFolders: true };
    return (await window.showOpenDialog(options))?.at(0);
  }
  const name = await window.showInputBox({
    title: 'Generate Agents',
    prompt: "The folder for the Python project, from the protocol's own. Your role files there are kept.",
    value: await suggestFolder(uri),
    ignoreFocusOut: true,
    validateInput(typed) {
      const folder = resolveTypedPath(typed, uri, home);
      return isFailure(folder) ? folder.problem : findFileInTheWay(folder);
    },
  });
  const folder = name?.trim() ? resolveTypedPath(name, uri, home) : undefined;
  return isFailure(folder) ? undefined : folder;
}

/** A sentence, where the folder or one around it is a file. */
async function findFileInTheWay(folder: Uri): Promise<string | undefined> {
  const stat = await workspace.fs.stat(folder).then(undefined, () => undefined);
  if (stat)
    return stat.type & FileType.Directory
      ? undefined
      : `${lastPartOf(folder)} is a file, so the project cannot go there.`;
  const parent = Uri.joinPath(folder, '..');
  return parent.path === folder.path ? undefined : findFileInTheWay(parent);
}

/** A name that Python can import, unless a project is there already under the protocol's own spelling. */
async function suggestFolder(source: Uri): Promise<string> {
  const name = `${lastPartOf(source).replace(/\.lsh$/i, '')}-agents`;
  const isInUse = (await readIfThere(Uri.joinPath(source, '..', name, CONTRACT_FILE))) !== undefined;
  return isInUse ? name : packageName(name);
}

async function write(version: Version, folder: Uri, source: TextDocument): Promise<void> {
  const update = await agreedUpdate(version, folder);
  if (!update) return;
  for (const { path, content } of update.writes) {
    const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
    await workspace.fs.writeFile(Uri.joinPath(folder, path), bytes);
  }
  for (const path of update.removals) await workspace.fs.delete(Uri.joinPath(folder, path), { recursive: true });
  const firstRole = Uri.joinPath(folder, update.firstRoleFile);
  await window.showTextDocument(firstRole, { viewColumn: columnBeside(source), preview: false });
  const summary = `Wrote the agents. README.md in ${workspace.asRelativePath(folder)} says how to run them.`;
  if (update.notes.length === 0) void window.showInformationMessage(asNotification(summary));
  else void window.showWarningMessage(asNotification([summary, ...update.notes].join(' ')));
}

/** Asks before it replaces another protocol, or a version that running agents may need. Undefined if the user cancels. */
async function agreedUpdate(version: Version, folder: Uri): Promise<Update | undefined> {
  const plan = async (keepsVersion: boolean): Promise<Update> => {
    const update = await planUpdate(version, folderAt(folder), keepsVersion);
    if (isFailure(update)) throw new Error(update.problem);
    return update;
  };
  const update = await plan(false);
  const { otherProtocol, outgoingVersion } = update;
  if (otherProtocol === undefined && outgoingVersion === undefined) return update;
  const question =
    otherProtocol === undefined
      ? 'The messages have changed. Keep the earlier version beside the new one?'
      : `${lastPartOf(folder)} has the agents of "${clip(otherProtocol)}". Replace them?`;
  const detail =
    outgoingVersion &&
    `Keep version ${outgoingVersion} if agents have open enactments of it. They then go on, and new ones get the new version.`;
  const choices = otherProtocol === undefined ? [KEEP, REPLACE] : [REPLACE, ...(outgoingVersion ? [KEEP] : [])];
  const answer = await window.showWarningMessage(question, { modal: true, detail }, ...choices);
  if (answer === undefined) return undefined;
  return answer === KEEP ? plan(true) : update;
}
