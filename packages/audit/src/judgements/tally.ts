// What all enactments add up to.
import { getOrCreate, type Protocol } from '@langshaw/core';
import { showsAction } from './entries';
import type { Judgement } from './judge';
import type { StoredLine } from '../enactments/line-store';
import type { AuditSummary } from '../report/report';

export class Tally {
  readonly statuses = { violated: 0, undecided: 0, open: 0, abandoned: 0, complete: 0 };
  readonly outcomes = new Map<string, AuditSummary['outcomes'][number]>();
  /** The names of the actions that some line shows. */
  readonly happened = new Set<string>();
  /** Those that some enactment was judged by. */
  readonly protocols = new Set<Protocol>();
  readonly missingVersions = new Set<string>();

  add({ audited: { status, version }, subject }: Judgement, lines: readonly StoredLine[]): void {
    this.statuses[status]++;
    const own = new Set<string>();
    for (const { form } of lines) if (showsAction(form)) own.add(form.action);
    for (const action of own) this.happened.add(action);
    if (subject) this.protocols.add(subject.protocol);
    else if (version !== undefined) this.missingVersions.add(version);
    if (!subject || status !== 'complete') return;
    const actions = subject.protocol.actions.map(({ name }) => name).filter((name) => own.has(name));
    getOrCreate(this.outcomes, actions.toSorted().join(), () => ({ actions, count: 0 })).count++;
  }
}
