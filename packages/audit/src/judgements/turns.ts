// The words for an enactment that breaks no rule: whose turn it is.
import { clip, groupBy, type Instance, listOf, unique, uniqueBy } from '@langshaw/core';
import type { Decision } from './decide';
import type { Numbering } from './numbering';
import type { NextAction, Assessment } from '../report/report';

type Open = Decision & { status: 'open' };

const IS_MET = 'All of "what" is met.';

export function complete(owed: Instance[], numbering: Numbering): Assessment {
  if (owed.length === 0) return { status: 'complete', reason: IS_MET };
  const next = owed.map((instance) => ({ instance }));
  const reason = [IS_MET, ...turnsOf(owed, 'still owes', numbering)].join(' ');
  return { status: 'complete', reason, owed: nextActions(next, numbering) };
}

export function open({ unmet, next }: Open, numbering: Numbering): Assessment {
  const feasible = next.filter(({ starts }) => starts === undefined).map(({ instance }) => instance);
  const optional = feasible.filter(({ action }) => action.isOptional);
  const obliged = feasible.filter(({ action }) => !action.isOptional);
  const starters = next.flatMap(({ instance: { action }, starts }) =>
    starts === undefined ? [] : [`${action.role} may start another ${starts} with ${action.name}.`],
  );
  const clauses = listOf(unmet.map((clause) => `"${clip(clause)}"`));
  const sentences = [
    `${clauses} ${unmet.length > 1 ? 'are' : 'is'} not met.`,
    ...(obliged.length > 0
      ? turnsOf(obliged, 'can perform', numbering)
      : ['Nobody has to act, so it is stuck.', ...unique(starters)]),
    ...turnsOf(optional, 'may choose to perform', numbering),
  ];
  return { status: 'open', reason: sentences.join(' '), next: nextActions(next, numbering) };
}

/** A sentence for each role, such as "Seller can perform Ship or Refuse." */
function turnsOf(instances: Instance[], verb: string, numbering: Numbering): string[] {
  return [...groupBy(instances, ({ action }) => action.role)].map(([role, own]) => {
    const labels = unique(own.map((instance) => numbering.label(instance)));
    return `${role} ${verb} ${listOf(labels, 'or')}.`;
  });
}

function nextActions(next: Open['next'], numbering: Numbering): NextAction[] {
  const actions = next.map(({ instance, starts }) => {
    const { role, name: action, isOptional } = instance.action;
    return { role, action, keys: numbering.keyValuesOf(instance), starts, isOptional };
  });
  return uniqueBy(actions, (action) => JSON.stringify(action));
}
