// Verified repairs as edits of the text.
import {
  applyChange,
  bestFirst,
  type Change,
  clip,
  fingerprint,
  listOf,
  printCondition,
  type Repair,
} from '@langshaw/core';
import { analyse, type Analysis } from '../analysis';
import type { Source } from '../model/source';
import { applyEdits, type Fix, insert, severityOf } from '../finding';
import { spanOf } from '../model/declarations';
import { addItem, addParameters, setRanking } from './edits';

const MAX_OFFERED = 3;
const MAX_TRIED = 8;

/** A fix is offered only if its text reads as the very protocol that was verified, with no new error. */
export function repairFixes(source: Analysis, repairs: readonly Repair[]): Fix[] {
  const errors = ({ findings }: Analysis): number =>
    findings.filter((finding) => severityOf(finding) === 'error').length;
  const offered: (Repair & { fix: Fix })[] = [];
  for (const repair of repairs.slice(0, MAX_TRIED)) {
    const { change } = repair;
    const fix = fixOf(source, change);
    const after = analyse(applyEdits(source.text, fix.edits));
    const faithful =
      after.verifiable && fingerprint(after.protocol) === fingerprint(applyChange(source.protocol, change));
    if (faithful && errors(after) <= errors(source) && offered.push({ ...repair, fix }) === MAX_OFFERED) break;
  }
  return offered.sort(bestFirst).map(({ fix }) => fix);
}

function fixOf(source: Source, change: Change): Fix {
  const extend = (action: string, name: string): Fix['edits'] => {
    const node = source.symbols.actions.get(action);
    return node ? [addParameters(node, [name], 'last')] : [];
  };
  switch (change.kind) {
    case 'nono':
      return {
        title: `Add nono ${change.actions.join(' ')}`,
        edits: [addItem(source, 'nono', change.actions.join(' '))],
      };
    case 'nogo':
      return {
        title: `Add nogo ${change.source} -/> ${change.target}`,
        edits: [addItem(source, 'nogo', `${change.source} -/> ${change.target}`)],
      };
    case 'wait':
      return {
        title: `Make ${change.action} wait for ${change.awaited}`,
        edits: extend(change.action, change.awaited),
      };
    case 'sayso': {
      const ranking = change.ranking.join(' > ');
      const listed = source.symbols.saysoOver(change.attribute);
      const line = `${ranking}: ${change.attribute}`;
      return listed
        ? { title: `Change sayso to ${line}`, edits: setRanking(source, listed, ranking) }
        : { title: `Add sayso ${line}`, edits: [addItem(source, 'sayso', line)] };
    }
    case 'tiebreak':
      return {
        title: `Let ${change.ranking[0]} win a tie: add a ranked "${change.attribute}" to ${listOf(change.actions)}`,
        edits: [
          ...change.actions.flatMap((action) => extend(action, change.attribute)),
          addItem(source, 'sayso', `${change.ranking.join(' > ')}: ${change.attribute}`),
        ],
      };
    case 'widen':
      return {
        title: `Widen the clause to "${clip(printCondition(source.protocol.what[change.clause]), 50)} or ${change.name}"`,
        edits: [insert(spanOf(source.declared.clauses[change.clause]).end, ` or ${change.name}`)],
      };
  }
}
