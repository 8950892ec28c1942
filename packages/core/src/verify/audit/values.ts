// An attribute has one value: instances that fit each other agree on it.
import type { Action, Protocol } from '../../protocol';
import type { Instance } from '../../semantics/instances';
import { Model } from '../../semantics/model';
import { type Precedence, precedenceOf } from '../../semantics/precedence';
import { addTo, getOrCreate } from '../../util/collections';
import { clip, withEscapes } from '../../util/words';
import type { LoggedFault } from './enactments';
import type { Entry } from './entry-store';

/** What one line says of one attribute. */
interface Sighting {
  entry: Entry;
  instance: Instance;
  value?: string;
}

export class ValueCheck {
  private readonly source: Model;
  private precedence?: Precedence;
  /** For an attribute and an instance, the carriers that fit it. Many enactments share a model. */
  private readonly fitting = new WeakMap<Model, Map<string, (readonly number[] | undefined)[]>>();
  private readonly binders = new Map<string, Action[]>();

  constructor(
    protocol: Protocol,
    private readonly unseen: ReadonlySet<string>,
  ) {
    this.source = new Model(protocol);
  }

  /** `ids` has the model's instance for each entry. */
  faultIn(
    model: Model,
    entries: Entry[],
    ids: number[],
    label: (instance: Instance) => string,
  ): LoggedFault | undefined {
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
      const pair = this.disagreement(model, attribute, sightings);
      if (!pair) continue;
      const [first, second] = pair.map(
        ({ value = '', instance }) => `${withEscapes(clip(value))} in ${label(instance)}`,
      );
      return {
        reason: `${attribute} has two values: ${first}, and ${second}.`,
        role: this.culpritOf(attribute, pair),
        rule: model.protocol.sayso.find((sayso) => sayso.attribute === attribute)?.line ?? pair[1].entry.action,
        places: pair.map(({ entry: { log, line } }) => ({ log, line })),
      };
    }
    return undefined;
  }

  private disagreement(model: Model, attribute: string, sightings: Sighting[]): Sighting[] | undefined {
    const some = sightings.find(({ value }) => value !== undefined);
    if (sightings.every(({ value }) => value === undefined || value === some?.value)) return undefined;
    const byId = new Map<number, Sighting>();
    for (const sighting of sightings) {
      const earlier = byId.get(sighting.instance.id);
      if (earlier?.value === undefined) byId.set(sighting.instance.id, sighting);
      else if (differ(earlier, sighting)) return [earlier, sighting];
    }
    const known = getOrCreate(this.fitting, model, () => new Map<string, (readonly number[] | undefined)[]>());
    const fittingIds = getOrCreate(known, attribute, () => model.instances.map(() => undefined));
    const fittingOf = ({ instance }: Sighting): Sighting[] =>
      (fittingIds[instance.id] ??= model.carriersFitting(attribute, instance))
        .map((id) => byId.get(id))
        .filter((sighting) => sighting !== undefined);
    const excuses = new Map<Sighting, boolean>();
    const isExcused = (sighting: Sighting): boolean =>
      getOrCreate(excuses, sighting, () => this.hadAChoice(attribute, sighting, fittingOf(sighting)));
    for (const a of byId.values()) {
      for (const b of fittingOf(a)) {
        if (!differ(a, b)) continue;
        const haveSameKeys =
          !hasFurtherKey(a.entry.action, b.entry.action) && !hasFurtherKey(b.entry.action, a.entry.action);
        if (haveSameKeys || !(isExcused(a) || isExcused(b))) return [a, b];
      }
    }
    return undefined;
  }

  /**
   * Whether the instance may have its value from one of several bindings of a further key, as an award has the price of
   * one of the bids. Then it need not agree with the other bindings.
   */
  private hadAChoice(attribute: string, { entry: { action }, value }: Sighting, fitting: Sighting[]): boolean {
    const inner = this.firstBindersOf(attribute).filter((binder) => hasFurtherKey(binder, action));
    const mayBeItsSource = (other: Sighting): boolean =>
      inner.includes(other.entry.action) && (other.value === undefined || other.value === value);
    return inner.some(({ role }) => this.unseen.has(role)) || fitting.some(mayBeItsSource);
  }

  /** A role that performed both, or the one that had to repeat the other's value. */
  private culpritOf(attribute: string, pair: Sighting[]): string | undefined {
    if (!pair.every(({ entry }) => entry.performs)) return undefined;
    const actions = pair.map(({ entry }) => entry.action);
    if (actions[0].role === actions[1].role) return actions[0].role;
    const repeaters = actions.filter((action) => !this.firstBindersOf(attribute).includes(action));
    return repeaters.length === 1 ? repeaters[0].role : undefined;
  }

  /** The actions that may find the attribute unbound, and bind it. */
  private firstBindersOf(attribute: string): Action[] {
    const { source } = this;
    const precedence = (this.precedence ??= precedenceOf(source));
    const canBeFirst = (action: Action): boolean =>
      source.mayBind(action, attribute) && !precedence.isBoundBefore(attribute, action);
    return getOrCreate(this.binders, attribute, () => source.carriersOf(attribute).filter(canBeFirst));
  }
}

function differ(a: Sighting, b: Sighting): boolean {
  return a.value !== undefined && b.value !== undefined && a.value !== b.value;
}

function hasFurtherKey(action: Action, other: Action): boolean {
  return action.keys.some((key) => !other.keys.includes(key));
}
