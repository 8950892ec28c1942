// "Compare With…" and "Export Report…".
import { clip, type Failure, isFailure, messageOf } from '@langshaw/core';
import { reportPage, type Dossier } from '@langshaw/review';
import { env, ProgressLocation, Uri, ViewColumn, window, workspace, type TextDocument } from 'vscode';
import type { Baseline, Baselines } from '../baselines';
import type { Diagrams } from '../diagrams';
import { lastPartOf, readText, writeOutput } from '../files';
import { asNotification } from '../links';
import type { Server } from '../server';

const TITLE = 'Compare With';

/** Returns whether the user has picked something. */
export async function compareWith(baselines: Baselines, document: TextDocument): Promise<boolean> {
  const ways = [
    { label: 'A git revision…', description: 'a branch, a tag or a commit', ask: askForRevision },
    { label: 'Another file…', ask: askForFile },
    { label: 'The last commit', description: 'or the text as it was opened, where there is none' },
  ];
  const way = await window.showQuickPick(ways, { title: TITLE, ignoreFocusOut: true });
  const baseline = await way?.ask?.(document, baselines);
  if (isFailure(baseline)) void window.showErrorMessage(asNotification(baseline.problem));
  if (!way || (way.ask && !baseline) || isFailure(baseline)) return false;
  baselines.pick(document, baseline);
  return true;
}

async function askForRevision(document: TextDocument, baselines: Baselines): Promise<Baseline | Failure | undefined> {
  const options = { title: TITLE, prompt: 'Such as main, v1.2 or HEAD~3', ignoreFocusOut: true };
  const revision = (await window.showInputBox(options))?.trim();
  if (!revision) return undefined;
  const text = await baselines.textAt(revision, document);
  return isFailure(text) ? text : { text, title: `Since ${clip(revision)}` };
}

async function askForFile({ uri, isUntitled }: TextDocument): Promise<Baseline | Failure | undefined> {
  const defaultUri = isUntitled ? undefined : Uri.joinPath(uri, '..');
  const file = (await window.showOpenDialog({ title: TITLE, defaultUri }))?.at(0);
  if (!file) return undefined;
  try {
    return { text: await readText(file), title: `Compared with ${lastPartOf(file)}` };
  } catch (error) {
    return { problem: `Cannot read ${lastPartOf(file)}: ${messageOf(error)}` };
  }
}

export async function exportReport(
  server: Server,
  diagrams: Diagrams,
  baselines: Baselines,
  document: TextDocument,
): Promise<void> {
  const { uri, isUntitled } = document;
  const folder = workspace.workspaceFolders?.at(0)?.uri;
  const defaultUri = isUntitled
    ? folder && Uri.joinPath(folder, 'report.html')
    : uri.with({ path: `${uri.path.replace(/\.lsh$/i, '')}.html` });
  const target = await window.showSaveDialog({ title: 'Export Report', defaultUri, filters: { HTML: ['html'] } });
  if (!target) return;
  try {
    await window.withProgress({ location: ProgressLocation.Window, title: 'Writing the report' }, async () => {
      const answer = await server.ask('dossier', uri, {});
      if ('problem' in answer) throw new Error(answer.problem);
      const { overview } = answer.value;
      const changes = await changesSince(await baselines.of(document), server, uri);
      await writeOutput(
        target,
        reportPage({ ...answer.value, changes }, overview && (await diagrams.layOut(overview))),
      );
    });
    const notice = asNotification(`Wrote ${workspace.asRelativePath(target)}.`);
    void window.showInformationMessage(notice, 'Open').then((choice) => choice && openReport(target));
  } catch (error) {
    void window.showErrorMessage(asNotification(`Cannot write the report: ${messageOf(error)}`));
  }
}

async function changesSince(
  { text, title, isPicked }: Baseline,
  server: Server,
  uri: Uri,
): Promise<Dossier['changes']> {
  const answer = await server.ask('changes', uri, { earlierText: text });
  if ('problem' in answer) return { title, summary: answer.problem, sections: [] };
  if (answer.value) return { title, summary: answer.value.summary, sections: answer.value.sections };
  return isPicked ? { title, summary: 'The text is the same.', sections: [] } : undefined;
}

/** The user's browser cannot reach the files of a remote workspace, so those open in a panel. */
async function openReport(file: Uri): Promise<void> {
  if (file.scheme === 'file' && env.remoteName === undefined) return void env.openExternal(file);
  window.createWebviewPanel('langshaw.report', lastPartOf(file), ViewColumn.Active).webview.html = await readText(file);
}
