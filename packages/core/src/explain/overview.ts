// A whole protocol as a graph for drawing: what waits for what, and what conflicts with what. It needs no search.
import { namesIn, partsOf, printCondition } from '../condition';
import type { Action, Condition, Protocol, Sayso } from '../protocol';
import { keysInOrder } from '../semantics/keys';
import { Model } from '../semantics/model';
import { type Precedence, precedenceOf } from '../semantics/precedence';
import { getOrCreate, groupBy, unique, uniqueBy } from '../util/collections';
import { listOf } from '../util/words';

export interface Overview {
  name: string;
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
  /** It binds a name of `what` that is no key. */
  meetsWhat: boolean;
}

/** An `or` passes on any one of the arrows that enter it, and an `and` needs them all. */
export interface Junction {
  /** Never the name of an action. */
  id: string;
  kind: 'or' | 'and';
  scope: string[];
}

/** Enablement. Each end is the name of an action or the id of a junction. */
export interface Arrow {
  from: string;
  to: string;
  attributes: string[];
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

export function overviewOf(protocol: Protocol, unsafePairs: readonly (readonly [string, string])[] = []): Overview {
  const model = new Model(protocol);
  const graph = new EnablementGraph(model, precedenceOf(model));
  const goals = protocol.what.flatMap(namesIn).filter((name) => !protocol.keys.includes(name));
  const meeting = new Set(goals.flatMap((name) => graph.firstBindersOf(name)));
  const actions = protocol.actions.map((action) => ({
    name: action.name,
    role: action.role,
    scope: graph.scopeOf(action),
    needs: model.needsOf(action).map(printCondition),
    meetsWhat: meeting.has(action),
  }));
  const nogos = protocol.nogo.map(({ source, target, line }): Conflict => {
    return { kind: 'nogo', from: source, to: target, line, meaning: `After ${source}, ${target} cannot happen.` };
  });
  const dominance = protocol.sayso.flatMap((sayso) => dominanceOf(graph, sayso));
  const isDrawable = ({ from, to }: Conflict): boolean =>
    from !== to && [from, to].every((name) => model.instancesOf(name).length > 0);
  const conflicts = [...nonosOf(model, unsafePairs), ...nogos, ...dominance].filter(isDrawable);
  return {
    name: protocol.name,
    roles: protocol.roles,
    actions,
    junctions: [...graph.junctions.values()],
    arrows: graph.arrows,
    conflicts: uniqueBy(conflicts, ({ kind, from, to }) => `${kind} ${from} ${to}`),
  };
}

/** Where an arrow starts, and what it carries. */
type Supplier = Omit<Arrow, 'to'>;

class EnablementGraph {
  readonly junctions = new Map<string, Junction>();
  readonly arrows: Arrow[] = [];
  private readonly firstBinders = new Map<string, Action[]>();
  private readonly actions: Map<string, Action>;

  constructor(
    private readonly model: Model,
    private readonly precedence: Precedence,
  ) {
    this.actions = new Map(model.protocol.actions.map((action) => [action.name, action]));
    for (const action of model.protocol.actions) {
      const sources = model.needsOf(action).flatMap((need) => this.sourcesOf(need, this.scopeOf(action)));
      this.connect(this.withoutImplied(sources), action.name);
    }
  }

  scopeOf({ keys }: Action): string[] {
    const { protocol, keyStructure } = this.model;
    return keysInOrder(protocol, keys).filter((key) => keyStructure.varying.includes(key));
  }

  /** The action of this name, or those that can find the attribute unbound and bind it. */
  firstBindersOf(name: string): Action[] {
    const canBeFirst = (action: Action): boolean =>
      action.name === name || (this.model.mayBind(action, name) && !this.precedence.isBoundBefore(name, action));
    return getOrCreate(this.firstBinders, name, () => this.model.carriersOf(name).filter(canBeFirst));
  }

  /** The condition needs all of the sources. Actions of one scope that wait for the same choice share its junction. */
  private sourcesOf(condition: Condition, scope: string[]): Supplier[] {
    if (typeof condition !== 'string' && 'all' in condition)
      return condition.all.flatMap((part) => this.sourcesOf(part, scope));
    if (typeof condition !== 'string')
      return [{ from: this.junction('or', condition, scope, () => this.waysOf(condition, scope)), attributes: [] }];
    const ways = this.waysOf(condition, scope);
    if (ways.length < 2) return ways;
    const binders = ways.map(({ from }) => from);
    const unlabelled = (): Supplier[] => binders.map((from) => ({ from, attributes: [] }));
    return [{ from: this.junction('or', { any: binders }, scope, unlabelled), attributes: [condition] }];
  }

  /** The condition needs any one of the sources. */
  private waysOf(condition: Condition, scope: string[]): Supplier[] {
    if (typeof condition === 'string')
      return this.firstBindersOf(condition).map(({ name }) => ({
        from: name,
        attributes: name === condition ? [] : [condition],
      }));
    if ('any' in condition) return partsOf(condition).flatMap((part) => this.waysOf(part, scope));
    return [{ from: this.junction('and', condition, scope, () => this.sourcesOf(condition, scope)), attributes: [] }];
  }

  private junction(kind: Junction['kind'], condition: Condition, scope: string[], sources: () => Supplier[]): string {
    const id = `(${printCondition(condition)}) ${scope.join(' ')}`;
    if (!this.junctions.has(id)) {
      this.junctions.set(id, { id, kind, scope });
      this.connect(sources(), id);
    }
    return id;
  }

  private withoutImplied(sources: Supplier[]): Supplier[] {
    const enablers = sources.flatMap(({ from }) => this.actions.get(from) ?? []);
    const precedes = (name: string, later: Action): boolean => {
      const earlier = this.actions.get(name);
      // Actions that wait for each other keep their arrows.
      if (earlier && this.precedence.isBoundBefore(later.name, earlier)) return false;
      return this.precedence.isBoundBefore(name, later);
    };
    const isImplied = ({ from, attributes }: Supplier): boolean => {
      const names = this.actions.has(from) ? [from] : attributes;
      return enablers.some((enabler) => names.some((name) => precedes(name, enabler)));
    };
    return sources.filter((source) => !isImplied(source));
  }

  private connect(sources: Supplier[], to: string): void {
    for (const [from, group] of groupBy(sources, (source) => source.from))
      this.arrows.push({ from, to, attributes: unique(group.flatMap(({ attributes }) => attributes)) });
  }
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

/** From each rank to the next one down that has an action. */
function dominanceOf(graph: EnablementGraph, { attribute, ranking, line }: Sayso): Conflict[] {
  const byRole = groupBy(graph.firstBindersOf(attribute), ({ role }) => role);
  const ranks = ranking.map((role) => byRole.get(role) ?? []).filter(({ length }) => length > 0);
  const conflicts: Conflict[] = [];
  for (const [rank, lowerActions] of ranks.slice(1).entries()) {
    for (const { name: from } of ranks[rank]) {
      for (const { name: to } of lowerActions.slice(0, MAX_DOMINANCE_PER_ATTRIBUTE - conflicts.length)) {
        const meaning = `${from} wins over ${to} where they are attempted at once and ${attribute} is unbound.`;
        conflicts.push({ kind: 'dominance', from, to, line, meaning });
      }
    }
  }
  return conflicts;
}
