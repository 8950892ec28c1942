// Enablement as a graph for drawing: an arrow for each way in which one action enables another.
import { partsOf } from '../condition';
import type { Action, Condition } from '../protocol';
import { keysInOrder } from '../semantics/keys';
import type { Model } from '../semantics/model';
import { type Precedence, precedenceOf } from '../semantics/precedence';
import { groupBy, unique, uniqueBy } from '../util/collections';
import { Relations } from './relations';

/** An `or` passes on any one of the arrows that enter it, an `and` needs them all, and an `each` for each binding. */
export interface Junction {
  /** It says what the junction joins, and so is never the name of an action. */
  id: string;
  kind: 'or' | 'and' | 'each';
  scope: string[];
}

/** Each end is the name of an action or the id of a junction. */
export interface Arrow {
  from: string;
  to: string;
  attributes: string[];
  /** It leads to an action that can never happen, and so shows only what that action waits for. */
  isInVain: boolean;
}

/** What meets a need: an action, or a junction of other supplies. */
type Supply = { attributes: string[] } & ({ action: string } | { kind: Junction['kind']; parts: Supply[] });

export class EnablementGraph {
  readonly junctions = new Map<string, Junction>();
  readonly arrows: Arrow[] = [];
  readonly deadActions = new Set<Action>();
  private readonly model: Model;
  private readonly precedence: Precedence;

  constructor(relations: Relations) {
    const model = (this.model = relations.model);
    const allowed = new Relations(model);
    this.precedence = precedenceOf(model);
    for (const action of model.protocol.actions) {
      const needs = model.needsOf(action);
      const isDead = needs.length > 0 && relations.enablersOf(action).length === 0;
      if (isDead) this.deadActions.add(action);
      const enablers = groupBy((isDead ? allowed : relations).enablersOf(action), ({ name }) => name);
      const enablersThrough = (name: string): string[] => (enablers.get(name) ?? []).map(({ from }) => from);
      const supplies = needs.flatMap((need) => conjunctsOf(supplyOf(need, enablersThrough)));
      const gathered = (action.each ?? []).flatMap(({ condition }): Supply[] => {
        const parts = conjunctsOf(supplyOf(condition, enablersThrough));
        return parts.length > 0 ? [{ kind: 'each', parts, attributes: [] }] : [];
      });
      this.connect([...this.withoutImplied(supplies), ...gathered], action.name, scopeOf(model, action), isDead);
    }
  }

  private connect(supplies: Supply[], to: string, scope: string[], isInVain: boolean): void {
    const sourceOf = (supply: Supply): string => {
      if ('action' in supply) return supply.action;
      // Actions of one scope that wait for the same choice share its junction.
      const id = [describe({ ...supply, attributes: [] }), ...scope, ...(isInVain ? ['in vain'] : [])].join(' ');
      if (!this.junctions.has(id)) {
        this.junctions.set(id, { id, kind: supply.kind, scope });
        this.connect(supply.parts, id, scope, isInVain);
      }
      return id;
    };
    for (const [from, group] of groupBy(supplies, sourceOf))
      this.arrows.push({ from, to, attributes: unique(group.flatMap(({ attributes }) => attributes)), isInVain });
  }

  /** Leaves out what another of the supplies has had to wait for. */
  private withoutImplied(supplies: Supply[]): Supply[] {
    const { model, precedence } = this;
    const enablers = supplies.flatMap((supply) => ('action' in supply ? model.carriersOf(supply.action) : []));
    const isImplied = (supply: Supply): boolean => {
      if (!('action' in supply))
        return enablers.some((enabler) => supply.attributes.some((name) => precedence.isBoundBefore(name, enabler)));
      const [earlier] = model.carriersOf(supply.action);
      // Actions that wait for each other keep their arrows.
      const comesLater = (enabler: Action): boolean =>
        precedence.isBoundBefore(earlier.name, enabler) && !precedence.isBoundBefore(enabler.name, earlier);
      return enablers.some(comesLater);
    };
    return supplies.filter((supply) => !isImplied(supply));
  }
}

/** The action's inner keys, outer ones first. */
export function scopeOf({ protocol, keyStructure }: Model, { keys }: Action): string[] {
  return keysInOrder(protocol, keys).filter((key) => keyStructure.varying.includes(key));
}

/** Undefined where nothing can meet the condition. */
function supplyOf(condition: Condition, enablersThrough: (name: string) => string[]): Supply | undefined {
  if (typeof condition === 'string') {
    const enablers = enablersThrough(condition);
    const supply = junctionOf(
      'or',
      enablers.map((action) => ({ action, attributes: [] })),
    );
    return supply && { ...supply, attributes: enablers.includes(condition) ? [] : [condition] };
  }
  const parts = partsOf(condition).map((part) => supplyOf(part, enablersThrough));
  const known = parts.filter((part) => part !== undefined);
  if ('any' in condition) return junctionOf('or', known);
  return known.length === parts.length ? junctionOf('and', known) : undefined;
}

/** A junction of one part is that part, and a part of the same kind is merged into it. */
function junctionOf(kind: Junction['kind'], supplies: Supply[]): Supply | undefined {
  const merged = supplies.flatMap((supply) =>
    'kind' in supply && supply.kind === kind
      ? supply.parts.map((part) => ({ ...part, attributes: [...part.attributes, ...supply.attributes] }))
      : [supply],
  );
  const parts = uniqueBy(merged, describe);
  const [first] = parts;
  const isOneAction = parts.every((part) => 'action' in part && 'action' in first && part.action === first.action);
  if (parts.length > 1 && !isOneAction) return { kind, parts, attributes: [] };
  return parts.length > 0 ? { ...first, attributes: parts.flatMap(({ attributes }) => attributes) } : undefined;
}

function conjunctsOf(supply: Supply | undefined): Supply[] {
  if (!supply) return [];
  return 'kind' in supply && supply.kind === 'and' ? supply.parts : [supply];
}

function describe(supply: Supply): string {
  const source = 'action' in supply ? supply.action : `${supply.kind}(${supply.parts.map(describe).join(' ')})`;
  return [source, ...supply.attributes].join(':');
}
