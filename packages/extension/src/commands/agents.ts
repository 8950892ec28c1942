// "Generate Agents…": asks for a folder, writes the project there, and opens the first role's file.
import { packageName, planUpdate, type Project } from '@langshaw/agents';
import { clip, isFailure, messageOf } from '@langshaw/core';
import { FileType, ProgressLocation, type TextDocument, Uri, window, workspace } from 'vscode';
import { lastPartOf, readIfThere } from '../files';
import { asNotification, columnBeside } from '../links';
import type { Server } from '../server';
import { resolveTypedPath } from './typed-path';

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
  const isInUse = (await readIfThere(Uri.joinPath(source, '..', name, 'protocol.json'))) !== undefined;
  return isInUse ? name : packageName(name);
}

async function write(project: Project, folder: Uri, source: TextDocument): Promise<void> {
  const update = await planUpdate(project, {
    name: lastPartOf(folder),
    read: (path) => readIfThere(Uri.joinPath(folder, path)),
  });
  if ('problem' in update) throw new Error(update.problem);
  if (update.otherProtocol !== undefined) {
    const question = `${lastPartOf(folder)} has the agents of "${clip(update.otherProtocol)}". Replace them?`;
    if ((await window.showWarningMessage(question, { modal: true }, 'Replace')) === undefined) return;
  }
  for (const { path, text } of update.writes)
    await workspace.fs.writeFile(Uri.joinPath(folder, path), new TextEncoder().encode(text));
  const firstRole = Uri.joinPath(folder, project.roleFiles[0].path);
  await window.showTextDocument(firstRole, { viewColumn: columnBeside(source), preview: false });
  const summary = `Wrote the agents. README.md in ${workspace.asRelativePath(folder)} says how to run them.`;
  if (update.notes.length === 0) void window.showInformationMessage(asNotification(summary));
  else void window.showWarningMessage(asNotification([summary, ...update.notes].join(' ')));
}
