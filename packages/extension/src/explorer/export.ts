// Takes a picture out of the explorer: to the clipboard, or to a file.
import { messageOf, type TreeOptions } from '@langshaw/core';
import { tableauDot } from '@langshaw/diagram';
import { env, Uri, window, workspace } from 'vscode';
import type { Diagrams } from '../diagrams';
import { writeOutput } from '../files';
import { asNotification } from '../links';
import type { Server } from '../server';
import type { Export } from './messages';

const NOTICE_MS = 3000;

export async function exportPicture({ subject, format, content, warning }: Export, source: Uri): Promise<void> {
  if (format !== 'SVG') {
    await env.clipboard.writeText(content);
    window.setStatusBarMessage(`Copied the ${subject} as ${format}`, NOTICE_MS);
    if (warning) void window.showWarningMessage(warning);
    return;
  }
  const folder = workspace.workspaceFolders?.at(0)?.uri;
  const suffix = subject === 'branch' ? '' : `-${subject}`;
  const defaultUri =
    source.scheme === 'untitled'
      ? folder && Uri.joinPath(folder, `${subject}.svg`)
      : source.with({ path: `${source.path.replace(/\.lsh$/i, '')}${suffix}.svg` });
  const title = `Save the ${subject} as SVG`;
  const target = await window.showSaveDialog({ title, defaultUri, filters: { SVG: ['svg'] } });
  if (!target) return;
  try {
    await writeOutput(target, content);
    window.setStatusBarMessage(`Saved the ${subject} as SVG`, NOTICE_MS);
  } catch (error) {
    void window.showErrorMessage(asNotification(`Cannot write the SVG: ${messageOf(error)}`));
  }
}

/** Saves the same picture as `langshaw tableau --format svg`. */
export async function exportTableau(
  server: Server,
  diagrams: Diagrams,
  source: Uri,
  options: TreeOptions,
): Promise<void> {
  try {
    const answer = await server.ask('wholeTree', source, options);
    if ('problem' in answer) throw new Error(answer.problem);
    const content = await diagrams.runDot([tableauDot(answer.value), 'svg']);
    await exportPicture({ subject: 'tableau', format: 'SVG', content }, source);
  } catch (error) {
    void window.showErrorMessage(asNotification(`Cannot draw the tableau: ${messageOf(error)}`));
  }
}
