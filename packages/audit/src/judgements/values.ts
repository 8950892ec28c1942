// An attribute has one value: instances that fit each other agree on it.
import {
  type Action,
  addressKey,
  addTo,
  clip,
  connectedComponents,
  getOrCreate,
  groupBy,
  type Instance,
  type Model,
  type Precedence,
  precedenceOf,
  restrict,
  withEscapes,
} from '@langshaw/core';
import type { Entry, LoggedFault } from './entries';

/** An enactment in the terms of a model. */
interface Logged {
  model: Model;
  entries: Entry[];
  /** The instance of each entry. */
  ids: number[];
  /** The roles that may have done anything. */
  unseen: ReadonlySet<string>;
}

/** What one line says of one attribute. */
interface Sighting {
  entry: Entry;
  instance: Instance;
  value?: string;
}

interface Disagreement {
  pair: Sighting[];
  /** The two must agree because of a third instance, whose value no log has. */
  isIndirect?: boolean;
}

export class ValueCheck {
  private precedence?: Precedence;
  /** For an attribute and an instance, the carriers that fit it. Many enactments share a model. */
  private readonly fitting = new WeakMap<Model, Map<string, (readonly number[] | undefined)[]>>();
  private readonly binders = new Map<string, Action[]>();
  private readonly scopes = new Map<string, string[] | null>();

  /** `source` has one binding of each key. */
  constructor(private readonly source: Model) {}

  faultIn(logged: Logged, label: (instance: Instance) => string): LoggedFault | undefined {
    const { model, entries, ids } = logged;
    const byAttribute = new Map<string, Sighting[]>();
    for (const [index, entry] of entries.entries()) {
      for (const [place, attribute] of entry.action.attributes.entries())
        addTo(byAttribute, attribute, {
          entry,
          instance: model.instances[ids[index]],
          value: entry.values[place] || undefined,
        });
    }
    for (const [attribute, sightings] of byAttribute) {
      const found = this.disagreement(logged, attribute, sightings);
      if (!found) continue;
      const { pair } = found;
      const [first, second] = pair.map(
        ({ value = '', instance }) => `${withEscapes(clip(value))} in ${label(instance)}`,
      );
      return {
        reason: `${attribute} has two values: ${first}, and ${second}.`,
        role: this.culpritOf(attribute, found),
        rule: { action: pair[1].entry.action.name, attribute },
        places: pair.map(({ entry: { log, line } }) => ({ log, line })),
        events: pair.map(({ instance }) => model.eventOf(instance.id)),
      };
    }
    return undefined;
  }

  private disagreement(logged: Logged, attribute: string, sightings: Sighting[]): Disagreement | undefined {
    if (!differingPairIn(sightings)) return undefined;
    const byId = new Map<number, Sighting>();
    for (const sighting of sightings) {
      const earlier = byId.get(sighting.instance.id);
      if (earlier?.value === undefined) byId.set(sighting.instance.id, sighting);
      else if (differ(earlier, sighting)) return { pair: [earlier, sighting] };
    }
    const { fittingOf, mustAgree } = this.tiesAmong(byId, logged, attribute);
    const all = [...byId.values()];
    for (const a of all) {
      const b = fittingOf(a).find((other) => differ(a, other) && mustAgree(a, other));
      if (b) return { pair: [a, b] };
    }
    const tied = all
      .filter(({ value }) => value === undefined)
      .map((blank) => [blank, ...fittingOf(blank).filter((other) => mustAgree(blank, other))]);
    const groups = [...(tied.length > 0 ? connectedComponents(all, tied) : []), ...this.byOrigin(attribute, all)];
    const pair = groups.map(differingPairIn).find((one) => one !== undefined);
    return pair && { pair, isIndirect: true };
  }

  /** `mustAgree` is for two sightings that fit each other. */
  private tiesAmong(
    byId: Map<number, Sighting>,
    { model, unseen }: Logged,
    attribute: string,
  ): { fittingOf: (sighting: Sighting) => Sighting[]; mustAgree: (a: Sighting, b: Sighting) => boolean } {
    const known = getOrCreate(this.fitting, model, () => new Map<string, (readonly number[] | undefined)[]>());
    const fittingIds = getOrCreate(known, attribute, () => model.instances.map(() => undefined));
    const fittingOf = ({ instance }: Sighting): Sighting[] =>
      (fittingIds[instance.id] ??= model.carriersFitting(attribute, instance))
        .map((id) => byId.get(id))
        .filter((sighting) => sighting !== undefined);
    const excuses = new Map<Sighting, boolean>();
    const isExcused = (sighting: Sighting): boolean =>
      getOrCreate(excuses, sighting, () => this.hadAChoice(attribute, sighting, fittingOf(sighting), unseen));
    const mustAgree = (a: Sighting, b: Sighting): boolean =>
      haveSameKeys(a.entry.action, b.entry.action) || !(isExcused(a) || isExcused(b));
    return { fittingOf, mustAgree };
  }

  /**
   * Whether the instance may have its value from one of several bindings of a further key, as an award has the price of
   * one of the bids. Then it need not agree with the other bindings.
   */
  private hadAChoice(attribute: string, sighting: Sighting, fitting: Sighting[], unseen: ReadonlySet<string>): boolean {
    const inner = this.firstBindersOf(attribute).filter((binder) => hasFurtherKey(binder, sighting.entry.action));
    const mayBeItsSource = (other: Sighting): boolean => inner.includes(other.entry.action) && !differ(sighting, other);
    return inner.some(({ role }) => unseen.has(role)) || fitting.some(mayBeItsSource);
  }

  /** Groups that go back to one value, whether or not a log has the action that bound it. */
  private byOrigin(attribute: string, sightings: Sighting[]): Sighting[][] {
    const scope = this.scopeOf(attribute);
    if (!scope) return [];
    const { varying } = this.source.keyStructure;
    const originOf = ({ instance }: Sighting): string =>
      addressKey(restrict(instance, (key) => scope.includes(varying[key])));
    return [...groupBy(sightings, originOf).values()];
  }

  /**
   * The keys for which the attribute has one value: those of the actions that can bind it, if each action that carries it
   * has them all. Null where there are no such keys, or no action has more, so that fitting tells it all.
   */
  private scopeOf(attribute: string): string[] | null {
    return getOrCreate(this.scopes, attribute, () => {
      const binders = this.firstBindersOf(attribute);
      const carriers = this.source.carriersOf(attribute);
      const first = binders.at(0);
      if (!first || !binders.every((binder) => haveSameKeys(binder, first))) return null;
      if (carriers.some((carrier) => hasFurtherKey(first, carrier))) return null;
      return carriers.some((carrier) => hasFurtherKey(carrier, first)) ? first.keys : null;
    });
  }

  /** A role that performed both, or the one that had to repeat the other's value. */
  private culpritOf(attribute: string, { pair, isIndirect }: Disagreement): string | undefined {
    if (!pair.every(({ entry }) => entry.performs)) return undefined;
    const actions = pair.map(({ entry }) => entry.action);
    if (actions[0].role === actions[1].role) return actions[0].role;
    const repeaters = actions.filter((action) => !this.firstBindersOf(attribute).includes(action));
    return repeaters.length === 1 && !isIndirect ? repeaters[0].role : undefined;
  }

  /** The actions that may find the attribute unbound, and bind it. */
  firstBindersOf(attribute: string): Action[] {
    const { source } = this;
    const precedence = (this.precedence ??= precedenceOf(source));
    const canBeFirst = (action: Action): boolean =>
      source.mayBind(action, attribute) && !precedence.isBoundBefore(attribute, action);
    return getOrCreate(this.binders, attribute, () => source.carriersOf(attribute).filter(canBeFirst));
  }
}

function differingPairIn(sightings: Sighting[]): Sighting[] | undefined {
  const first = sightings.find(({ value }) => value !== undefined);
  const second = first && sightings.find((other) => differ(first, other));
  return second && [first, second];
}

function differ(a: Sighting, b: Sighting): boolean {
  return a.value !== undefined && b.value !== undefined && a.value !== b.value;
}

function haveSameKeys(a: Action, b: Action): boolean {
  return !hasFurtherKey(a, b) && !hasFurtherKey(b, a);
}

function hasFurtherKey(action: Action, other: Action): boolean {
  return action.keys.some((key) => !other.keys.includes(key));
}
