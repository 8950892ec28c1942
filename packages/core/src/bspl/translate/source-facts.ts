// What the translation must know of the source: which actions can occur, and which can be first to bind what.
import { type Action, carriedBy, type Protocol, varyingKeys } from '../../protocol';
import type { Budget } from '../../budget';
import { Closing } from '../../semantics/closing';
import { Model } from '../../semantics/model';
import { type Precedence, precedenceOf } from '../../semantics/precedence';
import { addTo, getOrCreate, groupBy, unique, uniqueBy } from '../../util/collections';
import { CompileError } from '../schema';
import { FirstBinders } from './first-binders';
import { Secrets } from './secrets';

/** Attributes with the same carriers and the same ranking. They are always bound together, so they share their morphs. */
export interface Bundle {
  names: string[];
  /** The actions that can occur while it is unbound, and may bind it. */
  binders: Action[];
  /** The binders' roles, highest rank first. A role that can never act in time is not among them. */
  chain: string[];
}

export class SourceFacts {
  readonly model: Model;
  /** Those that are not dead, in source order. */
  readonly actions: Action[];
  readonly varyingKeys: ReadonlySet<string>;
  readonly secrets: Secrets;
  private readonly byName: Map<string, Action>;
  private readonly carriers = new Map<string, Action[]>();
  private readonly binders = new Map<string, Action[]>();
  private readonly bundles = new Map<string, Bundle>();
  private readonly precedence: Precedence;
  private readonly firstBinders: FirstBinders;
  private closing?: Closing;

  constructor(
    readonly protocol: Protocol,
    dead: ReadonlySet<string>,
    readonly budget: Budget,
    statedBindings?: number,
  ) {
    this.model = new Model(protocol, 1, budget);
    this.firstBinders = new FirstBinders(this.model, budget, statedBindings);
    this.actions = protocol.actions.filter(({ name }) => !dead.has(name));
    this.byName = new Map(this.actions.map((action) => [action.name, action]));
    this.secrets = new Secrets(protocol, this.actions);
    this.varyingKeys = new Set(varyingKeys(protocol));
    for (const action of this.actions) for (const name of carriedBy(action)) addTo(this.carriers, name, action);
    this.precedence = precedenceOf(this.model);
    const attributes = [...this.carriers.keys()].filter((name) => !protocol.keys.includes(name));
    const likeness = (name: string): string =>
      [...this.carriersOf(name).map((action) => action.name), '', ...this.model.ranking(name)].join(' ');
    for (const names of groupBy(attributes, likeness).values()) {
      const binders = this.bindersOf(names[0]);
      const bundle = {
        names,
        binders,
        chain: this.model.ranking(names[0]).filter((role) => binders.some((action) => action.role === role)),
      };
      for (const name of names) {
        this.bundles.set(name, bundle);
        this.binders.set(name, binders);
      }
    }
  }

  action(name: string): Action | undefined {
    return this.byName.get(name);
  }

  /** The action of this name, or the actions with this key or attribute. */
  carriersOf(name: string): Action[] {
    const action = this.byName.get(name);
    return action ? [action] : (this.carriers.get(name) ?? []);
  }

  /** The actions that can be the first to bind a name. */
  bindersOf(name: string): Action[] {
    return getOrCreate(this.binders, name, () =>
      this.carriersOf(name).filter((action) => action.name === name || this.canBeFirst(action, name)),
    );
  }

  bundlesOf(action: Action): Bundle[] {
    return [...new Set(action.attributes.flatMap((name) => this.bundles.get(name) ?? []))];
  }

  /** The sets of keys under which a name can be bound. */
  keySetsOf(name: string): string[][] {
    const { varying, outer } = this.model.keyStructure;
    if (this.protocol.keys.includes(name))
      return [[...this.protocol.keys.filter((key) => !varying.includes(key)), ...(outer.get(name) ?? []), name]].map(
        unique,
      );
    return uniqueBy(
      this.bindersOf(name).map(({ keys }) => keys),
      (keys) => keys.toSorted().join(),
    );
  }

  /** For an `each` of the waiter: the action that closes its key, and the live actions that start bindings of it. */
  closingOf(waiter: Action, key: string): { closer: Action; starters: Action[] } {
    const closing = (this.closing ??= new Closing(this.model));
    const closer = closing.awaitedCloser(waiter, key);
    if (!closer) throw new CompileError(`${waiter.name} waits for no action that closes ${key}.`, waiter.name);
    return { closer, starters: closing.startersOf(key).filter(({ name }) => this.byName.has(name)) };
  }

  blockersOf(action: Action): Action[] {
    return this.actionsOf(this.model.conflicts.blockers(this.model.instancesOf(action.name)[0]));
  }

  victimsOf(action: Action): Action[] {
    return this.actionsOf(this.model.conflicts.victims(this.model.instancesOf(action.name)[0]));
  }

  private actionsOf(ids: readonly number[]): Action[] {
    return ids.flatMap((id) => this.byName.get(this.model.nameOf(id)) ?? []);
  }

  private canBeFirst(action: Action, name: string): boolean {
    if (!this.model.mayBind(action, name)) return false;
    if (this.model.needsOf(action).length === 0 || this.carriersOf(name).length === 1) return true;
    return !this.precedence.isBoundBefore(name, action) && this.firstBinders.mayFindUnbound(action, name);
  }
}
