// "Compare With…" and "Export Report…".
import { clip, type Failure, isFailure, messageOf } from '@langshaw/core';
import { reportPage } from '@langshaw/review';
import { ProgressLocation, type TextDocument, Uri, window, workspace } from 'vscode';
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
  const way = await window.showQuickPick(ways, { title: TITLE });
  const baseline = await way?.ask?.(document, baselines);
  if (isFailure(baseline)) void window.showErrorMessage(asNotification(baseline.problem));
  if (!way || (way.ask && !baseline) || isFailure(baseline)) return false;
  baselines.pick(document, baseline);
  return true;
}

async function askForRevision(document: TextDocument, baselines: Baselines): Promise<Baseline | Failure | undefined> {
  const revision = (await window.showInputBox({ title: TITLE, prompt: 'Such as main, v1.2 or HEAD~3' }))?.trim();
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
  { uri, isUntitled }: TextDocument,
): Promise<void> {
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
      await writeOutput(target, reportPage(answer.value, overview && (await diagrams.layOut(overview))));
    });
    void window.showInformationMessage(asNotification(`Wrote ${workspace.asRelativePath(target)}.`));
  } catch (error) {
    void window.showErrorMessage(asNotification(`Cannot write the report: ${messageOf(error)}`));
  }
}
