// What passes between the extension and the explorer's webview.
import type { Scene } from '@langshaw/core';
import type { AnswerTo, ParamsOf, Question, Report } from '@langshaw/server';

export type Tab = 'lanes' | 'branches' | 'play' | 'network';

/** What a command asks the explorer to show. */
export interface Target {
  tab: Tab;
  violation?: string;
  query?: string;
  race?: string;
}

export type ExportFormat = 'text' | 'mermaid' | 'svg';

export type ToWebview =
  /** With no report, the server has yet to read the text, or the text is closed. */
  | { type: 'context'; uri: string; report?: Report; closed: boolean }
  | { type: 'show'; target: Target }
  | { type: 'answer'; id: number; answer: AnswerTo<Question> };

export type FromWebview =
  | { type: 'ready' }
  | { type: 'ask'; id: number; name: Question; params: ParamsOf<Question> }
  | { type: 'cancel'; id: number }
  | { type: 'reveal'; action?: string }
  | { type: 'highlight'; actions: string[] }
  | { type: 'export'; format: ExportFormat; scene: Scene }
  | { type: 'find' };
