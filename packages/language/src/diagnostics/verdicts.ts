// A verification as findings on the text.
import {
  clip,
  countOf,
  describeUnmet,
  describeUnsafe,
  groupBy,
  keyStructureOf,
  listOf,
  printCondition,
  type DeadAction,
  scopeOfDeath,
  type Stop,
  subjectOf,
  type UnmetClause,
  type UnsafePair,
  type Verification,
} from '@langshaw/core';
import { removeNode } from '../model/edits';
import { type Finding, type Fix, insert, type Span } from '../finding';
import { spanOf } from '../model/declarations';
import type { Source } from '../model/source';
import { consequencesOf, ownViolations } from './consequences';
import { actionSpan, conflictSpan, MAX_RELATED, stepLinks, titleSpan } from './places';
import { requirementFindings } from './requirements';
import { describeStop } from './stops';

export function verdictFindings(source: Source, verification: Verification): Finding[] {
  const { safety, liveness, deadActions, stoppedBy } = verification;
  const byEnactment = groupBy(ownViolations(source, liveness.violations), ({ steps }) => JSON.stringify(steps));
  const dead = deadActions.filter(({ action }) => !consequencesOf(source).has(action));
  return [
    ...safety.violations.map((pair): Finding => new UnsafeFinding(source, pair)),
    ...[...byEnactment.values()].map((clauses) => stuckFinding(source, clauses)),
    ...dead.map((reason) => deadFinding(source, reason)),
    ...requirementFindings(source, verification),
    ...(stoppedBy ? [stoppedFinding(source, verification, stoppedBy)] : []),
  ];
}

/** One `nono` line can have thousands of unsafe pairs, of which few are shown. So each is worded only when it is read. */
class UnsafeFinding implements Finding {
  readonly code = 'unsafe-nono';
  readonly span: Span;
  readonly subject: string;

  constructor(
    private readonly source: Source,
    private readonly pair: UnsafePair,
  ) {
    this.span = conflictSpan(source, pair.actions, 'nono');
    this.subject = subjectOf(pair);
  }

  get message(): string {
    const advice =
      'Add a nono or nogo that settles it earlier, or rank the two roles on an attribute that both actions have.';
    return `${describeUnsafe(this.pair)} ${advice}`;
  }

  get related(): Finding['related'] {
    return stepLinks(this.source, this.pair.steps);
  }
}

/** One finding for all the clauses that one enactment leaves unmet. It stands on the first that is more than a key. */
function stuckFinding(source: Source, clauses: UnmetClause[]): Finding {
  const { protocol, declared, symbols } = source;
  const keyOf = ({ clause }: UnmetClause): string | undefined =>
    protocol.keys.find((key) => key === protocol.what[clause]);
  const unmet = clauses.find((clause) => keyOf(clause) === undefined) ?? clauses[0];
  const others = clauses.filter((other) => other !== unmet);
  const quoted = others.map(({ clause }) => `"${clip(printCondition(protocol.what[clause]), 40)}"`);
  const sentences = [describeUnmet(protocol, unmet)];
  if (others.length > 0)
    sentences.push(`Then ${listOf(quoted, 'and', 3)} ${others.length > 1 ? 'stay' : 'stays'} unmet too.`);

  const key = keyOf(unmet);
  const firstUse =
    key !== undefined && keyStructureOf(protocol).varying.includes(key) ? symbols.declarationOf(key) : undefined;
  const fixes: Fix[] = [];
  if (firstUse) {
    const action = protocol.actions.find(({ keys }) => keys.includes(firstUse.name))?.name;
    const advice = `To allow an enactment with no ${key}, write "${key} key" in ${action} instead.`;
    sentences.push(`A key in "what" must be bound at least once. ${advice}`);
    const isMarked = spanOf(firstUse.node).end > firstUse.end;
    const edits = [removeNode(source, declared.clauses[unmet.clause]), insert(firstUse.end, isMarked ? '' : ' key')];
    fixes.push({ title: `Move "${key} key" to ${action}`, edits });
  }
  const alsoUnmet = others
    .slice(0, MAX_RELATED)
    .map(({ clause }) => ({ message: 'Unmet too', span: spanOf(declared.clauses[clause]) }));
  return {
    code: 'not-live',
    message: sentences.join(' '),
    span: spanOf(declared.clauses[unmet.clause]),
    related: [...stepLinks(source, unmet.steps), ...alsoUnmet],
    subject: subjectOf(unmet),
    fixes: () => fixes,
  };
}

function deadFinding(source: Source, dead: DeadAction): Finding {
  const { action, text } = dead;
  const reason = text.startsWith(`${action} `) ? `it${text.slice(action.length)}` : text;
  return {
    code: 'dead-action',
    message: `${action} can never happen${scopeOfDeath([dead])}: ${reason}.`,
    span: actionSpan(source, action),
  };
}

function stoppedFinding(source: Source, verification: Verification, stop: Stop): Finding {
  const properties = ['safety', 'liveness'] as const;
  const open = properties.filter((property) => verification[property].verdict === 'inconclusive');
  const isBounded = properties.some((property) => verification[property].bindings !== 'any');
  const unknown = isBounded ? 'more bindings are undecided' : 'there may be more violations';
  const left = open.length > 0 ? `${listOf(open)} ${open.length > 1 ? 'are' : 'is'} undecided` : unknown;
  const message = describeStop(stop, `after ${countOf(verification.stats.nodes, 'node')}, so ${left}`);
  return { code: 'inconclusive', message, span: titleSpan(source) };
}
