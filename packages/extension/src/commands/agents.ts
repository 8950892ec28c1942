// "Generate Agents…": asks for a folder, writes the project there, and opens the first role's file.
import { packageName, planUpdate, type Project } from '@langshaw/agents';
import { messageOf } from '@langshaw/core';
import { ProgressLocation, type TextDocument, Uri, window, workspace } from 'vscode';
import { lastPartOf, readIfThere } from '../files';
import { asNotification, columnBeside } from '../links';
import type { Server } from '../server';

export async function generateAgentsFor(server: Server, document: TextDocument): Promise<void> {
  const answer = await window.withProgress({ location: ProgressLocation.Window, title: 'Generating agents' }, () =>
    server.ask('agents', document.uri, {}),
  );
  if ('problem' in answer) return void window.showErrorMessage(asNotification(answer.problem));
  const folder = await chooseFolder(document);
  if (!folder) return;
  try {
    await write(answer.value, folder, document);
  } catch (error) {
    void window.showErrorMessage(asNotification(`Cannot write the agents: ${messageOf(error)}`));
  }
}

async function chooseFolder({ uri, isUntitled }: TextDocument): Promise<Uri | undefined> {
  if (isUntitled || workspace.fs.isWritableFileSystem(uri.scheme) !== true) {
    const options = { title: 'Generate Agents', canSelectFiles: false, canSelectFolders: true };
    return (await window.showOpenDialog(options))?.at(0);
  }
  const name = await window.showInputBox({
    title: 'Generate Agents',
    prompt: "The folder for the Python project, from the protocol's own. Your role files there are kept.",
    value: await suggestFolder(uri),
  });
  if (!name?.trim()) return undefined;
  const path = name.trim().replaceAll('\\', '/');
  return /^(\/|[a-z]:)/i.test(path) ? uri.with({ path: path.replace(/^\/?/, '/') }) : Uri.joinPath(uri, '..', path);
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
  for (const { path, text } of update.writes)
    await workspace.fs.writeFile(Uri.joinPath(folder, path), new TextEncoder().encode(text));
  const firstRole = Uri.joinPath(folder, project.roleFiles[0].path);
  await window.showTextDocument(firstRole, { viewColumn: columnBeside(source), preview: false });
  const summary = `Wrote the agents. README.md in ${workspace.asRelativePath(folder)} says how to run them.`;
  if (update.notes.length === 0) void window.showInformationMessage(asNotification(summary));
  else void window.showWarningMessage(asNotification([summary, ...update.notes].join(' ')));
}
