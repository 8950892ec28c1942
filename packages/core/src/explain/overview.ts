// A whole protocol as a graph for drawing: what waits for what, and what conflicts with what.
import { namesIn, printCondition } from '../condition';
import { printEach, type Action } from '../protocol';
import type { Model } from '../semantics/model';
import { groupBy, uniqueBy } from '../util/collections';
import { listOf } from '../util/words';
import { type Arrow, EnablementGraph, type Junction, scopeOf } from './enablement';
import type { Relations } from './relations';

export interface Overview {
  name: string;
  /** False where a limit was reached, so that an arrow may stand for what happens in no enactment. */
  isExact: boolean;
  /** Set where keys do not nest. With more bindings of each key than this, more may happen than is shown. */
  bindings?: number;
  roles: string[];
  /** In source order. */
  actions: OverviewAction[];
  junctions: Junction[];
  /** One that a longer chain of arrows implies is left out. */
  arrows: Arrow[];
  conflicts: Conflict[];
}

export interface OverviewAction {
  name: string;
  role: string;
  /** Its inner keys, outer ones first. It can happen once for each binding of them. */
  scope: string[];
  /** All that it waits for, as the source would say it. With none, it can open an enactment. */
  needs: string[];
  /** It happens for one binding of this key at most. */
  one?: string;
  /** It binds a name of `what` that is no key. */
  meetsWhat: boolean;
  /** No enactment performs it. */
  isDead: boolean;
  isOptional: boolean;
}

/** A `nogo` runs from its source, and dominance from the action that outranks. */
export interface Conflict {
  kind: 'nono' | 'unsafe' | 'nogo' | 'dominance';
  from: string;
  to: string;
  /** In the source, from 1. */
  line: number;
  /** A sentence. */
  meaning: string;
}

/** A longer `nono` line is drawn as a chain, because its pairs grow with the square of its length. */
const MAX_NONO_IN_PAIRS = 4;
const MAX_DOMINANCE_PER_ATTRIBUTE = 50;

export function overviewOf(relations: Relations, unsafePairs: readonly (readonly [string, string])[] = []): Overview {
  const { model } = relations;
  const { protocol } = model;
  const graph = new EnablementGraph(relations);
  const goals = protocol.what.flatMap(namesIn).filter((name) => !protocol.keys.includes(name));
  const meeting = new Set(goals.flatMap((name) => relations.bindersOf(name)));
  const actions = protocol.actions.map((action) => ({
    name: action.name,
    role: action.role,
    scope: scopeOf(model, action),
    needs: [...model.needsOf(action).map(printCondition), ...(action.each ?? []).map(printEach)],
    ...(action.one !== undefined && { one: action.one }),
    meetsWhat: meeting.has(action),
    isDead: graph.deadActions.has(action),
    isOptional: action.isOptional === true,
  }));
  const nogos = protocol.nogo.map(({ source, target, line }): Conflict => {
    return { kind: 'nogo', from: source, to: target, line, meaning: `After ${source}, ${target} cannot happen.` };
  });
  const dominance = dominanceOf(relations, protocol.actions);
  const isDrawable = ({ from, to }: Conflict): boolean =>
    from !== to && [from, to].every((name) => model.instancesOf(name).length > 0);
  const conflicts = [...nonosOf(model, unsafePairs), ...nogos, ...dominance].filter(isDrawable);
  return {
    name: protocol.name,
    isExact: relations.isExact,
    bindings: relations.refutations?.bindings,
    roles: protocol.roles,
    actions,
    junctions: [...graph.junctions.values()],
    arrows: graph.arrows,
    conflicts: uniqueBy(conflicts, ({ kind, from, to }) => `${kind} ${from} ${to}`),
  };
}

function nonosOf({ protocol, conflicts }: Model, unsafePairs: readonly (readonly [string, string])[]): Conflict[] {
  const unsafe = unsafePairs.flatMap(([from, to]): Conflict[] => {
    const constraint = conflicts.constraint(from, to);
    const meaning = `${from} and ${to} must never both happen, but they can.`;
    return constraint?.kind === 'nono' ? [{ kind: 'unsafe', from, to, line: constraint.line, meaning }] : [];
  });
  const others = protocol.nono.flatMap(({ actions, line }) => {
    const isChain = actions.length > MAX_NONO_IN_PAIRS;
    return actions.flatMap((from, index) =>
      actions.slice(index + 1, isChain ? index + 2 : undefined).map((to): Conflict => {
        const meaning = isChain
          ? `No two of ${listOf(actions)} may happen.`
          : `${from} and ${to} must never both happen.`;
        return { kind: 'nono', from, to, line, meaning };
      }),
    );
  });
  return uniqueBy([...unsafe, ...others], ({ from, to }) => [from, to].sort().join(' '));
}

function dominanceOf(relations: Relations, actions: Action[]): Conflict[] {
  const byName = groupBy(
    actions.flatMap((action) => relations.dominatedBy(action)),
    ({ name }) => name,
  );
  return relations.model.protocol.sayso.flatMap(({ attribute, line }) =>
    (byName.get(attribute) ?? []).slice(0, MAX_DOMINANCE_PER_ATTRIBUTE).map(({ from, to }): Conflict => {
      const meaning = `${from} wins over ${to} where they are attempted at once and ${attribute} is unbound.`;
      return { kind: 'dominance', from, to, line, meaning };
    }),
  );
}
