// The messages of each action: the paper's direct translation, or ask and grant where its group is coordinated.
import { mapNames } from '../../condition';
import type { Action, Condition, Each } from '../../protocol';
import type { OnlyAfter } from '../../requirement';
import { Precedence, withRelays } from '../../semantics/precedence';
import { getOrCreate, unique, uniqueBy } from '../../util/collections';
import type { GeneratedNames } from './generated-names';
import type { Group } from './groups';
import type { Markers, Waiter } from './markers';
import { type Adorning, expandMorphs, tooManyMorphs } from './morphs';
import { orderChoices } from './orders';
import type { Plan } from './plan';
import type { Bundle } from './source-facts';
import { adorn, type Draft, type Gathering } from '../schema';

export interface Scheme {
  coordinated: readonly Group[];
  /** The requirements whose action waits for its condition, though the source needs no such wait. */
  ordered?: readonly OnlyAfter[];
  /** Whether an action that blocks one with fewer keys first binds a latch under those keys. */
  latched?: boolean;
}

/** Past this many ways to meet an action's "or" items, a marker stands for each item. */
const MAX_WAYS_AS_MORPHS = 8;

export class Translator {
  private readonly groups: Map<Action, Group>;
  private readonly precedence: Precedence;
  private readonly suppliers = new Map<string, Action[]>();
  private readonly implications = new Map<string, bigint[]>();

  constructor(
    private readonly plan: Plan,
    private readonly scheme: Scheme,
    private readonly names: GeneratedNames,
    private readonly markers: Markers,
  ) {
    this.groups = new Map(
      scheme.coordinated.flatMap((group) => group.actions.map((action): [Action, Group] => [action, group])),
    );
    const neverDelegated = (action: Action): string[] =>
      plan.bundlesOf(action).flatMap((bundle) => (this.delegate(action, bundle) ? [] : bundle.names));
    this.precedence = new Precedence(plan.actions, {
      binds: (action) => [action.name, ...action.keys, ...neverDelegated(action)],
      needs: (action) => [...action.waits, ...this.awaitedAttributes(action)],
      suppliers: (name) => this.suppliersOf(name),
    });
  }

  messagesOf(action: Action): Draft[] {
    const { plan, names } = this;
    const { name, role, one } = action;
    const bundles = plan.bundlesOf(action);
    const keys = action.keys.map((key) => this.keyChoices(action, key));
    const waiter = { role, keys: action.keys, origin: name };
    const orders = (this.scheme.ordered ?? []).filter((requirement) => requirement.action === name);
    const each = action.each?.map((item) => this.gatheringOf(action, item));
    const waits = [
      ...this.waitChoices(action, action.waits, waiter),
      ...orders.map((requirement) => orderChoices(requirement, waiter, plan, this.markers)),
    ];
    const attributes = bundles.map((bundle) => this.attributeChoices(action, bundle));
    const latchNames = this.latchKeysOf(action).map((latchKeys) => this.latchOf(action, latchKeys));
    const unblocked = [
      { parameters: [...adorn('in', latchNames), ...adorn('nil', this.guardsOf(action, action.keys))] },
    ];
    const decider = this.deciderOver(action);
    const latches = this.latchKeysOf(action).flatMap((latchKeys) => this.latchMessages(action, latchKeys));
    const counts = [{ parameters: adorn('in', each?.map(({ count }) => count) ?? []) }];
    const beginning = (message: string, aspects: Adorning[][]): Draft[] =>
      this.morphs(action, message, role, [...aspects, counts]).map((morph) => ({
        ...morph,
        ...(action.isOptional && { isOptional: true }),
        ...(each && { each }),
      }));
    const deciding = (morphs: Draft[]): Draft[] =>
      morphs.map((morph) => (one === undefined ? morph : { ...morph, one }));
    if (decider === undefined)
      return [...latches, ...deciding(beginning(name, [...keys, ...waits, ...attributes, unblocked]))];

    const [ask, grant] = [names.ask(name, role, decider), names.grant(name, role, decider)];
    const after = (message: string): Adorning[] => [{ parameters: adorn('in', [...action.keys, message]) }];
    // The action may carry an attribute under its own keys, as in the source. Its ask, which can be refused, may not.
    const awaited = bundles
      .filter(({ binders }) => !binders.includes(action))
      .flatMap((bundle) =>
        this.markers.needsStandIn(bundle.names[0], waiter)
          ? this.waitChoices(action, bundle.names, waiter)
          : [[this.knownChoice(bundle)]],
      );
    const contested = bundles.filter((bundle) => bundle.binders.includes(action) && bundle.chain.length > 1);
    const rights = contested.map((bundle) => this.grantChoices(action, bundle, decider));
    return [
      ...beginning(ask, [...keys, ...waits, ...awaited]),
      ...latches,
      ...deciding(this.morphs(action, grant, decider, [after(ask), ...rights, unblocked])),
      ...this.morphs(action, name, role, [after(grant), ...waits, ...attributes]),
    ];
  }

  private morphs(action: Action, name: string, from: string, aspects: Adorning[][]): Draft[] {
    const isLatch = this.names.reasons.get(name)?.kind === 'latch';
    const itself = {
      parameters: adorn('out', [name]),
      unbound: isLatch ? 0n : this.precedence.factsAbout(action.name),
    };
    return expandMorphs({ name, from, origin: action.name }, [...aspects, [itself]]);
  }

  /** The other role that must grant the action, if any must. */
  private deciderOver(action: Action): string | undefined {
    const decider = this.groups.get(action)?.decider;
    return decider === action.role ? undefined : decider;
  }

  /** The parameter after which the action can no longer be stopped: its grant, or else its own name. */
  private commitmentTo(action: Action): string {
    const decider = this.deciderOver(action);
    return decider === undefined ? action.name : this.names.grant(action.name, action.role, decider);
  }

  /** The role that decides on the closer has also decided on each start, so it can count them. */
  private gatheringOf(waiter: Action, { key, condition }: Each): Gathering {
    const { closer, starters } = this.plan.closingOf(waiter, key);
    const counter = { role: this.deciderOver(closer) ?? closer.role, keys: closer.keys, origin: closer.name };
    const startedBy = starters.map((starter) => this.commitmentTo(starter));
    const count = this.markers.count({ key, startedBy }, counter, this.commitmentTo(closer));
    return { key, condition: this.metByActions(condition, waiter.role), count };
  }

  /** For each blocker of the action, the parameters after which that blocker can no longer be stopped. */
  private guardsOf(action: Action, keys: readonly string[]): string[] {
    return this.plan.blockersOf(action).flatMap((blocker) => {
      const shared = blocker.keys.filter((key) => keys.includes(key));
      const isLatched = this.scheme.latched && shared.length < blocker.keys.length;
      if (isLatched) return keys === action.keys ? [this.latchOf(blocker, shared)] : [];
      return [this.commitmentTo(blocker)];
    });
  }

  /** For each of its victims that lacks one of its keys, the keys that they share. */
  private latchKeysOf(action: Action): string[][] {
    if (!this.scheme.latched) return [];
    const shared = this.plan.victimsOf(action).map((victim) => action.keys.filter((key) => victim.keys.includes(key)));
    return uniqueBy(shared, (keys) => keys.join()).filter((keys) => keys.length < action.keys.length);
  }

  private latchOf(action: Action, keys: string[]): string {
    return this.names.latch(action.name, this.deciderOver(action) ?? action.role, keys);
  }

  /** The latch is bound once some instance of the action is ready, and only while nothing with its keys blocks that. */
  private latchMessages(action: Action, keys: string[]): Draft[] {
    const decider = this.deciderOver(action);
    const waiter = { role: decider ?? action.role, keys, origin: action.name };
    const ask =
      decider && this.markers.standIn(this.names.ask(action.name, action.role, decider), waiter, [action.keys]);
    const ready = ask
      ? [[{ parameters: adorn('in', [ask]) }]]
      : this.waitChoices(action, [...action.waits, ...this.awaitedAttributes(action)], waiter);
    return this.morphs(action, this.latchOf(action, keys), waiter.role, [
      [{ parameters: adorn('in', keys) }],
      ...ready,
      [{ parameters: adorn('nil', this.guardsOf(action, keys)) }],
    ]);
  }

  /** The next role in the chain, where the action may hand the attributes on in place of binding them. */
  private delegate(action: Action, { binders, chain }: Bundle): string | undefined {
    return binders.includes(action) && !this.groups.has(action) ? chain[chain.indexOf(action.role) + 1] : undefined;
  }

  private awaitedAttributes(action: Action): string[] {
    return action.attributes.filter((name) => !this.plan.bindersOf(name).includes(action));
  }

  private suppliersOf(name: string): Action[] {
    const binders = new Set(this.plan.bindersOf(name));
    return getOrCreate(this.suppliers, name, () =>
      withRelays(this.plan.carriersOf(name), (action) => binders.has(action)),
    );
  }

  /** For each way that the name can have come to be bound, all that is then bound too. */
  private impliedBy(name: string): bigint[] {
    const { precedence } = this;
    return getOrCreate(this.implications, name, () =>
      unique(this.suppliersOf(name).map((supplier) => precedence.after(supplier) | precedence.factsAbout(name))),
    );
  }

  private keyChoices(action: Action, key: string): Adorning[] {
    const { plan, precedence } = this;
    const fresh = { parameters: adorn('out', [key]), unbound: precedence.factsAbout(key) };
    // An ask, or an instance with another binding of some other key, can bind the key. That implies nothing here.
    const impliesNothing =
      this.isAsked(key, action) || action.keys.some((other) => other !== key && plan.varyingKeys.has(other));
    const known = { parameters: adorn('in', [key]), implied: impliesNothing ? [] : [this.impliedBy(key)] };
    return plan.bindersOf(key).includes(action) ? [fresh, known] : [known];
  }

  private isAsked(key: string, except?: Action): boolean {
    return (
      this.groups.size > 0 &&
      this.plan.bindersOf(key).some((binder) => binder !== except && this.deciderOver(binder) !== undefined)
    );
  }

  /** For each of the conditions, the ways to meet it. */
  private waitChoices(action: Action, conditions: Condition[], waiter: Waiter): Adorning[][] {
    const items = conditions.map((condition) => {
      const ways = this.markers.waysToMeet(this.metByActions(condition, waiter.role), waiter);
      if (!ways) throw tooManyMorphs(action.name);
      return { condition, ways };
    });
    const hasTooMany = items.reduce((product, { ways }) => product * ways.length, 1) > MAX_WAYS_AS_MORPHS;
    return items.map(({ condition, ways }) => {
      const marker = hasTooMany && ways.length > 1 ? this.markers.forChoice(condition, ways, waiter) : undefined;
      if (marker)
        return [{ parameters: adorn('in', [marker]), implied: [ways.flatMap(([name]) => this.impliedBy(name))] }];
      return ways.map((way) => {
        const awaited = way.map((name) => this.markers.standIn(name, waiter));
        return { parameters: adorn('in', awaited), implied: way.map((name) => this.impliedBy(name)) };
      });
    });
  }

  /**
   * Names the binders of a name, where the name alone will not do. The source waits for an action to bind a key, and
   * an ask is none. And a role learns that a secret is bound from the action that binds it.
   */
  private metByActions(condition: Condition, role: string): Condition {
    return mapNames(condition, (name) => {
      const binders = (): Condition => ({ any: this.plan.bindersOf(name).map((binder) => binder.name) });
      if (!this.plan.secrets.mayReceive(role, [name])) return binders();
      if (!this.plan.protocol.keys.includes(name) || !this.isAsked(name)) return name;
      return { all: [name, binders()] };
    });
  }

  private knownChoice({ names }: Bundle): Adorning {
    return { parameters: adorn('in', names), implied: [this.impliedBy(names[0])] };
  }

  private rightsTo({ names }: Bundle, ...roles: string[]): string[] {
    return roles.flatMap((role) => names.map((name) => this.names.delegation(name, role)));
  }

  private attributeChoices(action: Action, bundle: Bundle): Adorning[] {
    const { names, binders, chain } = bundle;
    const known = this.knownChoice(bundle);
    if (!binders.includes(action)) return [known];
    const unbound = this.precedence.factsAbout(...names);
    const ownRight = adorn('in', chain.length > 1 ? this.rightsTo(bundle, action.role) : []);
    if (this.groups.has(action) && chain.length > 1) {
      const others = this.rightsTo(bundle, ...chain.filter((role) => role !== action.role));
      const guard = this.deciderOver(action) === undefined ? adorn('nil', others) : ownRight;
      return [{ parameters: [...adorn('out', names), ...guard], unbound }, known];
    }
    const delegators = binders.filter(({ role }) => role === chain[chain.indexOf(action.role) - 1]);
    const held = delegators.length > 0 ? ownRight : [];
    const implied = delegators.length > 0 ? [unique(delegators.map((other) => this.precedence.after(other)))] : [];
    const next = this.delegate(action, bundle);
    if (next === undefined) return [{ parameters: [...held, ...adorn('out', names)], unbound, implied }, known];
    const nextRight = this.rightsTo(bundle, next);
    return [
      { parameters: [...held, ...adorn('out', names), ...adorn('nil', nextRight)], unbound, implied },
      { parameters: [...held, ...adorn('nil', names), ...adorn('out', nextRight)], unbound, implied },
      known,
    ];
  }

  private grantChoices(action: Action, bundle: Bundle, decider: string): Adorning[] {
    const others = this.rightsTo(bundle, ...bundle.chain.filter((role) => role !== action.role && role !== decider));
    const parameters = [
      ...adorn('nil', [...bundle.names, ...others]),
      ...adorn('out', this.rightsTo(bundle, action.role)),
    ];
    return [{ parameters, unbound: this.precedence.factsAbout(...bundle.names) }, this.knownChoice(bundle)];
  }
}
