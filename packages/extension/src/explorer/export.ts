// Takes a picture out of the explorer: to the clipboard, or to a file.
import { messageOf } from '@langshaw/core';
import { env, Uri, window, workspace } from 'vscode';
import { writeOutput } from '../files';
import { asNotification } from '../links';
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
  const suffix = subject === 'diagram' ? '-diagram' : '';
  const defaultUri =
    source.scheme === 'untitled'
      ? folder && Uri.joinPath(folder, `${subject}.svg`)
      : source.with({ path: `${source.path.replace(/\.lsh$/i, '')}${suffix}.svg` });
  const title = `Save ${subject === 'diagram' ? 'Diagram' : 'Branch'} as SVG`;
  const target = await window.showSaveDialog({ title, defaultUri, filters: { SVG: ['svg'] } });
  if (!target) return;
  try {
    await writeOutput(target, content);
    window.setStatusBarMessage(`Saved the ${subject} as SVG`, NOTICE_MS);
  } catch (error) {
    void window.showErrorMessage(asNotification(`Cannot write the SVG: ${messageOf(error)}`));
  }
}
