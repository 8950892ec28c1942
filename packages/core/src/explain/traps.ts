// Legal protocols that probably do not say what their author meant. None of this needs a search.
import { hasChoice, holds } from '../condition';
import { type Action, carriedBy, type Condition, namedKeys, type Nogo, varyingKeys } from '../protocol';
import type { Model } from '../semantics/model';
import { type Precedence, precedenceOf } from '../semantics/precedence';
import { getOrCreate, uniqueBy } from '../util/collections';

/** Another action, and the attribute that the two share. */
export interface Sharer {
  action: Action;
  attribute: string;
}

export class Traps {
  /** The actions that wait for nothing. */
  readonly openers: Set<Action>;
  private readonly places: Map<Action, number>;
  private readonly waitingCarriers = new Map<string, Action[]>();
  private readonly firstBinders = new Map<string, Action[]>();
  private cachedPrecedence?: Precedence;

  constructor(private readonly model: Model) {
    const { actions } = model.protocol;
    this.openers = new Set(actions.filter((action) => model.needsOf(action).length === 0));
    this.places = new Map(actions.map((action, index) => [action, index]));
  }

  /** For an action that can open an enactment: the actions above it that cannot, and share an attribute with it. */
  skippedBy(action: Action): Sharer[] {
    if (!this.openers.has(action)) return [];
    const place = (other: Action): number => this.places.get(other) ?? 0;
    const sharers = action.attributes.flatMap((attribute) => {
      const waiting = getOrCreate(this.waitingCarriers, attribute, () =>
        this.model.carriersOf(attribute).filter((other) => !this.openers.has(other)),
      );
      const above = waiting.slice(0, 10).filter((other) => place(other) < place(action));
      return above.map((other) => ({ action: other, attribute }));
    });
    // One that waits for this action is merely written out of order.
    const skipped = sharers.filter((sharer) => !this.precedence.isBoundBefore(action.name, sharer.action));
    return uniqueBy(skipped, (sharer) => sharer.action.name);
  }

  /** An action with a further key that can be the first to bind this attribute, so that it has several values. */
  sourceOfSeveralValues(action: Action, attribute: string): Action | undefined {
    const { model } = this;
    const binders = getOrCreate(this.firstBinders, attribute, () => {
      const carriers = model.carriersOf(attribute);
      if (uniqueBy(carriers, ({ keys }) => keys.toSorted().join()).length < 2) return [];
      return carriers.filter(
        (other) => model.mayBind(other, attribute) && !this.precedence.isBoundBefore(attribute, other),
      );
    });
    const hasFurtherKey = (other: Action): boolean => other.keys.some((key) => !action.keys.includes(key));
    const isKeptApart = (other: Action): boolean =>
      model.conflicts.constraint(other.name, action.name)?.kind === 'nono';
    return binders.find((other) => hasFurtherKey(other) && !isKeptApart(other));
  }

  /**
   * For an action with an inner key: the attributes over which its role has sayso, if all of them are always bound
   * already, and for all bindings of that key at once. The action can then never give a new value.
   */
  fixedValuesOf(action: Action): string[] {
    const { model } = this;
    const settable = action.attributes.filter((name) => model.mayBind(action, name));
    const isOuter = (other: Action): boolean => other.keys.length < action.keys.length;
    const isFixed = (name: string): boolean =>
      this.precedence.isBoundBefore(name, action) &&
      model.carriersOf(name).every((other) => other === action || isOuter(other));
    return settable.every(isFixed) ? settable : [];
  }

  /** Whether the source of the nogo must wait for the very instance that it would block. */
  comesTooLate({ source, target }: Pick<Nogo, 'source' | 'target'>): boolean {
    const [[from], [to]] = [source, target].map((name) => this.model.carriersOf(name));
    const haveSameKeys = from.keys.length === to.keys.length && from.keys.every((key) => to.keys.includes(key));
    return haveSameKeys && this.precedence.isBoundBefore(target, from);
  }

  /** The indexes of the `what` clauses with an "or" that any first action meets, or 'all' where it meets all. */
  vacuousClauses(): number[] | 'all' {
    const { protocol } = this.model;
    const varying = new Set(varyingKeys(protocol));
    const viewed = new Set(namedKeys(protocol).filter((key) => varying.has(key)));
    // An action with a key that `what` names meets a clause for its own binding only.
    const bindings = [...this.openers].map((action) =>
      action.keys.some((key) => viewed.has(key)) ? new Set() : new Set([action.name, ...carriedBy(action)]),
    );
    const isVacuous = (clause: Condition): boolean =>
      bindings.length > 0 && bindings.every((bound) => holds(clause, (name) => bound.has(name)));
    const choices = [...protocol.what.keys()].filter((index) => hasChoice(protocol.what[index]));
    const vacuous = choices.filter((index) => isVacuous(protocol.what[index]));
    return vacuous.length === 0 && protocol.what.every(isVacuous) ? 'all' : vacuous;
  }

  private get precedence(): Precedence {
    return (this.cachedPrecedence ??= precedenceOf(this.model));
  }
}
