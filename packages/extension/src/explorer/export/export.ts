// Takes a branch out of the explorer: to the clipboard, or to a file.
import { messageOf, type Scene, transcript } from '@langshaw/core';
import { env, Uri, window, workspace } from 'vscode';
import type { ExportFormat } from '../messages';
import { mermaid } from './mermaid';
import { svg } from './svg';

const NOTICE_MS = 3000;

export async function exportScene(format: ExportFormat, scene: Scene, source: Uri): Promise<void> {
  if (format !== 'svg') {
    await env.clipboard.writeText(format === 'text' ? transcript(scene) : mermaid(scene));
    window.setStatusBarMessage(`Copied the branch as ${format === 'text' ? 'text' : 'Mermaid'}`, NOTICE_MS);
    return;
  }
  const folder = workspace.workspaceFolders?.at(0)?.uri;
  const defaultUri =
    source.scheme === 'untitled'
      ? folder && Uri.joinPath(folder, 'branch.svg')
      : source.with({ path: `${source.path.replace(/\.lsh$/i, '')}.svg` });
  const target = await window.showSaveDialog({ title: 'Save Branch as SVG', defaultUri, filters: { SVG: ['svg'] } });
  if (!target) return;
  try {
    await workspace.fs.writeFile(target, new TextEncoder().encode(svg(scene)));
    window.setStatusBarMessage('Saved the branch as SVG', NOTICE_MS);
  } catch (error) {
    void window.showErrorMessage(`Cannot write the SVG: ${messageOf(error)}`);
  }
}
