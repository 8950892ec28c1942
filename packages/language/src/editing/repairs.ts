// Verified repairs as edits of the text, each with what it costs.
import {
  applyChange,
  cheapestFirst,
  clip,
  countOf,
  fingerprint,
  forOneBinding,
  listOf,
  printCondition,
  printEach,
  rankRepairs,
  varyingKeys,
  type Change,
  type Repair,
} from '@langshaw/core';
import { analyse, type Analysis } from '../analysis';
import { applyEdits, insert, replace, severityOf, type Edit, type Fix } from '../finding';
import type * as ast from '../generated/ast';
import { spanOf } from '../model/declarations';
import type { Source } from '../model/source';
import { addItem, addParameters, setRanking } from '../model/edits';
import { toCondition } from '../model/to-protocol';
import { makeObligatory, makeOptional } from './optional';

const MAX_OFFERED = 3;
const MAX_TRIED = 8;

/** A fix is offered only if its text reads as the very protocol that was verified, with no new error. */
export function repairFixes(source: Analysis, repairs: readonly Repair[]): Fix[] {
  const errorCount = ({ findings }: Analysis): number =>
    findings.filter((finding) => severityOf(finding) === 'error').length;
  const offered: (Repair & { fix: Fix })[] = [];
  for (const repair of rankRepairs(repairs).slice(0, MAX_TRIED)) {
    const fix = fixOf(source, repair.change);
    const after = analyse(applyEdits(source.text, fix.edits));
    const verified = applyChange(source.protocol, repair.change);
    const isFaithful = after.verifiable && fingerprint(after.protocol) === fingerprint(verified);
    if (isFaithful && errorCount(after) <= errorCount(source)) offered.push({ ...repair, fix });
    if (offered.length === MAX_OFFERED) break;
  }
  return offered.sort(cheapestFirst).map((repair) => ({
    ...repair.fix,
    title: `${repair.fix.title} (${describeCost(repair, varyingKeys(source.protocol))})`,
  }));
}

/** `keys` are those that can have several bindings. Outcomes are compared with one of each. */
function describeCost({ outcomesLost, isWhole, loss, handshakes }: Repair, keys: string[]): string {
  const count = `${isWhole ? '' : 'at least '}${countOf(outcomesLost, 'outcome')}${forOneBinding(keys)}`;
  const kept = isWhole && keys.length === 0 ? 'keeps every good outcome' : 'keeps each good outcome that was tried';
  const outcomes = outcomesLost > 0 ? `rules out ${loss ?? count}` : kept;
  if (!handshakes) return `${outcomes}, not compiled yet`;
  return handshakes.length > 0 ? `${outcomes}, needs a handshake for ${listOf(handshakes, 'and', 3)}` : outcomes;
}

function fixOf(source: Source, change: Change): Fix {
  const addTo = (action: string, ...names: string[]): Edit[] => {
    const node = source.symbols.actions.get(action);
    return node ? [addParameters(node, names, 'last')] : [];
  };
  switch (change.kind) {
    case 'nono':
    case 'nogo': {
      const item = change.kind === 'nono' ? change.actions.join(' ') : `${change.source} -/> ${change.target}`;
      return { title: `Add ${change.kind} ${item}`, edits: [addItem(source, change.kind, item)] };
    }
    case 'wait': {
      const awaited = change.awaited.map(printCondition);
      return { title: `Make ${change.action} wait for ${listOf(awaited)}`, edits: addTo(change.action, ...awaited) };
    }
    case 'each': {
      const { action, item, closer } = change;
      const parameters = source.symbols.actions.get(action)?.parameters ?? [];
      const find = (text: string): ast.Condition | undefined =>
        parameters.find((parameter) => printCondition(toCondition(parameter)) === text);
      const some = find(printCondition(item.condition));
      const added = [...(find(closer) ? [] : [closer]), ...(some ? [] : [printEach(item)])];
      const edits = [
        ...(some ? [replace(spanOf(some), printEach(item))] : []),
        ...(added.length > 0 ? addTo(action, ...added) : []),
      ];
      return {
        title: `Make ${action} wait for ${listOf([...(find(closer) ? [] : [closer]), printEach(item)])}`,
        edits,
      };
    }
    case 'sayso': {
      const ranking = change.ranking.join(' > ');
      const line = `${ranking}: ${change.attribute}`;
      const listed = source.symbols.saysoOver(change.attribute);
      if (listed) return { title: `Change sayso to ${line}`, edits: setRanking(source, listed, ranking) };
      return { title: `Add sayso ${line}`, edits: [addItem(source, 'sayso', line)] };
    }
    case 'tiebreak': {
      const { actions, attribute, ranking } = change;
      const sayso = addItem(source, 'sayso', `${ranking.join(' > ')}: ${attribute}`);
      return {
        title: `Let ${ranking[0]} win a tie: add a ranked "${attribute}" to ${listOf(actions)}`,
        edits: [...actions.flatMap((action) => addTo(action, attribute)), sayso],
      };
    }
    case 'optional':
      return makeOptional(source, change.actions);
    case 'obligatory':
      return makeObligatory(source, change.action);
    case 'widen': {
      const clause = clip(printCondition(source.protocol.what[change.clause]), 50);
      const { end } = spanOf(source.declared.clauses[change.clause]);
      return { title: `Widen the clause to "${clause} or ${change.name}"`, edits: [insert(end, ` or ${change.name}`)] };
    }
  }
}
