// The commands that a newcomer starts with.
import { PROTOCOL_SNIPPET } from '@langshaw/language';
import {
  commands,
  QuickPickItemKind,
  SnippetString,
  Uri,
  ViewColumn,
  window,
  workspace,
  type QuickPickItem,
  type TextDocument,
} from 'vscode';
import { readText } from '../files';
import { revealIn, toRange } from '../links';
import type { Server } from '../server';

const EXAMPLES = [
  { label: 'library-loan', description: 'unsafe on purpose' },
  { label: 'clinic-referral', description: 'not live on purpose' },
  { label: 'parcel-order', description: 'safe and live, but it violates a requirement' },
  { label: 'grid-balancing', description: 'a ranked sayso' },
  { label: 'drone-landing', description: 'needs a handshake over a network' },
  { label: 'gym-membership', description: 'an optional action' },
  { label: 'journal-review', description: 'two keys' },
  { label: 'two-phase-commit', description: 'waits for each of many' },
  { label: 'tender', description: 'picks just one of many' },
  { label: 'building-permit', description: 'twenty actions and two keys, unsafe on purpose' },
];

/** By reader, each page's file with its title. */
const MANUAL = {
  'Writing protocols': {
    tutorial: 'Tutorial',
    language: 'The language',
    requirements: 'Requirements',
    editor: 'The editor',
    changes: 'Reviewing a change',
    'command-line': 'The command line',
    diagnostics: 'Diagnostics',
    glossary: 'Glossary',
  },
  'Running agents': {
    agents: 'Agents',
    http: 'A role over HTTP',
    'running-agents': 'Running agents',
    operating: 'Operating agents',
    upgrading: 'Upgrading a protocol',
    audit: 'Audits',
    'earlier-releases': 'Earlier releases',
  },
  'How it works': {
    verification: 'Verification',
    compilation: 'Compilation',
    proofs: 'Proofs',
    'wire-format': 'The wire format',
    figures: 'Figures',
    architecture: 'Architecture',
  },
};

export async function openManual(extensionUri: Uri): Promise<void> {
  const items = Object.entries(MANUAL).flatMap(([reader, pages]): (QuickPickItem & { page?: string })[] => [
    { label: reader, kind: QuickPickItemKind.Separator },
    ...Object.entries(pages).map(([page, label]) => ({ label, page })),
  ]);
  const picked = await window.showQuickPick(items, { title: 'Open Manual' });
  if (picked)
    await commands.executeCommand('markdown.showPreview', Uri.joinPath(extensionUri, 'docs', `${picked.page}.md`));
}

export async function newProtocol(): Promise<void> {
  const editor = await window.showTextDocument(await workspace.openTextDocument({ language: 'langshaw' }));
  await editor.insertSnippet(new SnippetString(PROTOCOL_SNIPPET));
}

/** Opens a copy, which the user can change freely. A named example comes from the walkthrough, and opens beside it. */
export async function openExample(extensionUri: Uri, name: unknown): Promise<void> {
  const named = EXAMPLES.find(({ label }) => label === name);
  const example = named ?? (await window.showQuickPick(EXAMPLES, { title: 'Open Example' }));
  if (!example) return;
  const content = await readText(Uri.joinPath(extensionUri, 'examples', `${example.label}.lsh`));
  await window.showTextDocument(
    await workspace.openTextDocument({ language: 'langshaw', content }),
    named ? ViewColumn.Beside : ViewColumn.Active,
  );
}

export async function showRepairs(server: Server, document: TextDocument): Promise<void> {
  const violation = server.reportOn(document)?.violations.at(0);
  if (!violation) return void window.showInformationMessage('This protocol has no violation to repair.');
  await revealIn(document, toRange({ start: violation.range.start, end: violation.range.start }), false);
  await commands.executeCommand('editor.action.quickFix');
}

export async function explainCode(extensionUri: Uri, code: string): Promise<void> {
  await commands.executeCommand(
    'markdown.showPreviewToSide',
    Uri.joinPath(extensionUri, 'docs', 'diagnostics.md').with({ fragment: code }),
  );
}
