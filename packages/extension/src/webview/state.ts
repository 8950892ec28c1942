// What the user has chosen in the explorer. It is saved, and so survives a reload of the window.
import type { Reduction, Steps } from '@langshaw/core';
import type { Report } from '@langshaw/server';
import type { Baseline } from '../baselines';
import type { ShownAudit, Tab } from '../explorer/messages';

export interface State {
  uri: string;
  tab: Tab;
  /** What the lanes show: a violation's id, FOUND or AUDITED. */
  shown?: string;
  query?: string;
  /** The last audit. */
  audit?: ShownAudit;
  race?: string;
  /** The diagram's scale. Undefined until it is first fitted. */
  zoom?: number;
  /** The picked outcome. */
  way?: string;
  /** The picked node of the tree, as the steps that lead to its end. */
  branch?: Steps;
  /** Undefined until the user picks a number. The tree then has as many as the first flaw needs. */
  treeBindings?: number;
  reduction?: Reduction;
  /** The nodes that the user has folded or unfolded. */
  unfolded: Record<string, boolean>;
  play: Play;
}

export interface Play {
  /** Those past `cursor` can be redone. */
  steps: Steps;
  cursor: number;
}

export const FOUND = 'found';
export const AUDITED = 'audited';

const MAX_SAVED_STEPS = 20_000;

export function freshState(uri: string): State {
  return { uri, tab: 'lanes', unfolded: {}, play: { steps: [], cursor: 0 } };
}

/** The state is saved after each change. So of a large audit, only the enactment in view survives a reload. */
export function savedOf(state: State): State {
  const { audit } = state;
  if (!audit || audit.enactments.reduce((sum, { steps }) => sum + steps.length, 0) <= MAX_SAVED_STEPS) return state;
  return { ...state, audit: { ...audit, enactments: [audit.enactments[audit.picked]], picked: 0 } };
}

/** What each tab gets. */
export interface TabProps {
  state: State;
  update: (change: Partial<State>) => void;
  /** The last report with a verdict or a violation. */
  report: Report;
  /** The version of the text to ask about. Undefined while it is broken. */
  version?: number;
  /** The earlier text to compare with, once the extension has found it. */
  baseline?: Baseline;
}
