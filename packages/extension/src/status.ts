// A report in a few words, with the command that goes on from it. The status bar and the code lens both show this.
import { countOf } from '@langshaw/core';
import type { Status } from '@langshaw/language';
import type { Report } from '@langshaw/server';

export interface Display {
  status: Status;
  icon: string;
  label: string;
  command: string;
  /** What the command does. */
  hint: string;
}

const DISPLAYS: Record<Status, Omit<Display, 'label' | 'status'>> = {
  verifying: { icon: 'loading~spin', command: 'langshaw.cancelVerification', hint: 'Cancel the verification' },
  'safe-and-live': { icon: 'pass', command: 'langshaw.explore', hint: 'Explore the enactments' },
  unsafe: { icon: 'error', command: 'langshaw.showCounterexample', hint: 'Show the counterexample' },
  'not-live': { icon: 'error', command: 'langshaw.showCounterexample', hint: 'Show the counterexample' },
  'unmet-requirement': { icon: 'error', command: 'langshaw.showCounterexample', hint: 'Show why' },
  inconclusive: { icon: 'question', command: 'langshaw.verifyAgain', hint: 'Verify again' },
  'has-errors': { icon: 'error', command: 'workbench.actions.view.problems', hint: 'Show the problems' },
};

/** With no report, the server has yet to read this text, or has stopped. */
export function displayOf(report: Report | undefined, serverStopped: boolean): Display {
  const status = report?.status ?? (serverStopped ? 'inconclusive' : 'verifying');
  const progress = report?.nodes === undefined ? '' : ` (${countOf(report.nodes, 'node')})`;
  return { status, ...DISPLAYS[status], label: (report?.label ?? status) + progress };
}
