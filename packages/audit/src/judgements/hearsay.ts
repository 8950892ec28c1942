// The actions that a role has heard of, and that the log of their own role lacks.
import { groupBy, type Model, unique } from '@langshaw/core';
import type { Entry } from './entries';
import type { Numbering } from './numbering';
import type { UnconfirmedAction } from '../report/report';

/** `ids` has the model's instance for each entry. Nothing is expected of the logs of the roles in `excused`. */
export function unconfirmedIn(
  model: Model,
  numbering: Numbering,
  entries: readonly Entry[],
  ids: readonly number[],
  excused: ReadonlySet<string>,
): UnconfirmedAction[] {
  const confirmed = new Set(ids.filter((_, index) => entries[index].writer === entries[index].action.role));
  const isHearsay = (index: number): boolean => !confirmed.has(ids[index]) && !excused.has(entries[index].action.role);
  const hearsay = [...ids.keys()].filter(isHearsay);
  if (hearsay.length === 0) return [];
  return [...groupBy(hearsay, (index) => ids[index])].map(([id, indexes]) => {
    const instance = model.instances[id];
    const heard = indexes.map((index) => entries[index]);
    return {
      role: instance.action.role,
      action: instance.action.name,
      keys: numbering.keyValuesOf(instance),
      heardBy: unique(heard.map(({ writer }) => writer)),
      logLines: heard.map(({ log, line }) => ({ log, line })),
    };
  });
}
