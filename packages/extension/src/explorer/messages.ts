// What passes between the extension and the explorer's webview.
import type { Replay } from '@langshaw/audit';
import type { Failure, Overview, TreeOptions } from '@langshaw/core';
import type { Layout } from '@langshaw/diagram';
import type { AnswerTo, NewRequirement, ParamsOf, Question, Report } from '@langshaw/server';
import type { Baseline } from '../baselines';

export type Tab = 'diagram' | 'lanes' | 'outcomes' | 'branches' | 'play' | 'network' | 'visibility';

/** What a command asks the explorer to show. */
export interface Target {
  tab: Tab;
  violation?: string;
  query?: string;
  race?: string;
  audit?: ShownAudit;
}

export interface ShownAudit {
  enactments: Replay[];
  /** The index of the one in view. */
  picked: number;
  /** The address of each log and of each picked version, by its name. */
  files: Record<string, string>;
  /** The text of each further version, by its name. */
  sources: Record<string, string>;
}

/** SVG is saved, and the others are copied. */
export interface Export {
  subject: 'branch' | 'diagram' | 'tableau';
  format: 'text' | 'Mermaid' | 'SVG';
  content: string;
  /** Why its reader may refuse it. */
  warning?: string;
}

export type ToWebview =
  /** With no report, the server has yet to read the text, or the text is closed. */
  | { type: 'context'; uri: string; report?: Report; closed: boolean }
  | { type: 'baseline'; uri: string; baseline: Baseline }
  /** The user has moved the cursor in the source. From 0. */
  | { type: 'cursor'; line: number; character: number }
  /** For the overview that was sent last. */
  | { type: 'layout'; layout: Layout | Failure }
  | { type: 'show'; target: Target }
  | { type: 'answer'; id: number; answer: AnswerTo<Question> };

export type FromWebview =
  | { type: 'ready' }
  | { type: 'ask'; id: number; name: Question; params: ParamsOf<Question> }
  | { type: 'cancel'; id: number }
  | { type: 'layOut'; overview: Overview }
  | { type: 'reveal'; action?: string; line?: number }
  /** In a file of an audit. */
  | { type: 'revealLine'; file: string; line: number }
  | { type: 'highlight'; actions: string[] }
  | ({ type: 'export' } & Export)
  | { type: 'exportTableau'; options: TreeOptions }
  | { type: 'require'; requirement: NewRequirement }
  | { type: 'find' };
