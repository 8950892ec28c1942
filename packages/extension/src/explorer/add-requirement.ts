// Writes a requirement that the user has picked in the explorer into the protocol's text.
import type { NewRequirement } from '@langshaw/server';
import { type Uri, window, workspace, WorkspaceEdit } from 'vscode';
import { asNotification, revealIn, toRange } from '../links';
import type { Server } from '../server';

export async function addRequirement(server: Server, uri: Uri, requirement: NewRequirement): Promise<void> {
  const document = await workspace.openTextDocument(uri);
  const answer = await server.ask('require', uri, requirement);
  if ('problem' in answer) return void window.showErrorMessage(asNotification(answer.problem));
  if (answer.version !== document.version) return addRequirement(server, uri, requirement);
  if (answer.value.length === 0)
    return void window.showInformationMessage('The protocol has that requirement already.');
  const [{ range, newText }] = answer.value;
  const edit = new WorkspaceEdit();
  edit.replace(uri, toRange(range), newText);
  await workspace.applyEdit(edit);
  const end = document.positionAt(document.offsetAt(toRange(range).start) + newText.trimEnd().length);
  await revealIn(document, document.lineAt(end).range, true);
}
