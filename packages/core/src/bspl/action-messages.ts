// The messages of each action: the paper's direct translation, or ask and grant where its group is coordinated.
import { partsOf, waysToMeet } from '../condition';
import type { Action, Condition } from '../protocol';
import type { GeneratedNames } from './generated-names';
import { Grounds } from './grounds';
import type { Group } from './groups';
import { type Choice, morphsOf, MAX_MORPHS, tooManyMorphs } from './morphs';
import type { Bundle, Plan } from './plan';
import { adorn, type Draft } from './schema';

export function actionMessages(plan: Plan, coordinated: readonly Group[], names: GeneratedNames): Draft[] {
  const translator = new Translator(plan, coordinated, names);
  return plan.actions.flatMap((action) => translator.messagesOf(action));
}

class Translator {
  private readonly groups: Map<Action, Group>;
  private readonly grounds: Grounds;

  constructor(
    private readonly plan: Plan,
    coordinated: readonly Group[],
    private readonly names: GeneratedNames,
  ) {
    this.groups = new Map(
      coordinated.flatMap((group) => group.actions.map((action): [Action, Group] => [action, group])),
    );
    this.grounds = new Grounds(plan, (action) => [
      action.name,
      ...action.keys,
      ...plan
        .bundlesOf(action)
        .filter((bundle) => !this.delegate(action, bundle))
        .flatMap((bundle) => bundle.names),
    ]);
  }

  messagesOf(action: Action): Draft[] {
    const { plan, names } = this;
    const { name, role } = action;
    const bundles = plan.bundlesOf(action);
    const keys = action.keys.map((key) => this.keyChoices(action, key));
    const waits = action.waits.map((wait) => this.waitChoices(action, wait));
    const attributes = bundles.map((bundle) => this.attributeChoices(action, bundle));
    const unblocked = [
      {
        parameters: adorn(
          'nil',
          plan.blockersOf(action).map((blocker) => this.commitmentTo(blocker)),
        ),
      },
    ];
    const morphs = (message: string, from: string, aspects: Choice[][]): Draft[] =>
      morphsOf({ name: message, from, origin: name }, [
        ...aspects,
        [{ parameters: adorn('out', [message]), unbound: plan.sets.bit(name) }],
      ]);
    const decider = this.deciderOver(action);
    if (decider === undefined) return morphs(name, role, [...keys, ...waits, ...attributes, unblocked]);

    const [ask, grant] = [names.ask(name, role, decider), names.grant(name, role, decider)];
    const after = (message: string): Choice[] => [{ parameters: adorn('in', [...action.keys, message]) }];
    const awaited = attributes.filter((_, index) => !bundles[index].binders.includes(action));
    const contested = bundles.filter((bundle) => bundle.binders.includes(action) && bundle.chain.length > 1);
    return [
      ...morphs(ask, role, [...keys, ...waits, ...awaited]),
      ...morphs(grant, decider, [
        after(ask),
        ...contested.map((bundle) => this.grantChoices(action, bundle, decider)),
        unblocked,
      ]),
      ...morphs(name, role, [after(grant), ...waits, ...attributes]),
    ];
  }

  /** The other role that must grant the action, if any must. */
  private deciderOver(action: Action): string | undefined {
    const decider = this.groups.get(action)?.decider;
    return decider === action.role ? undefined : decider;
  }

  /** The parameter after which the action can no longer be stopped. */
  private commitmentTo(action: Action): string {
    const decider = this.deciderOver(action);
    return decider === undefined ? action.name : this.names.grant(action.name, action.role, decider);
  }

  /** The next role in the chain, where the action may hand the attributes on in place of binding them. */
  private delegate(action: Action, { binders, chain }: Bundle): string | undefined {
    return binders.includes(action) && !this.groups.has(action) ? chain[chain.indexOf(action.role) + 1] : undefined;
  }

  private known(action: Action, names: string[]): Choice {
    return { parameters: adorn('in', names), grounds: names.map((name) => this.grounds.ofName(action, name)) };
  }

  private keyChoices(action: Action, key: string): Choice[] {
    const binders = this.plan.bindersOf(key);
    const fresh = { parameters: adorn('out', [key]), unbound: this.plan.sets.bit(key) };
    // An ask can bind a key though its action never follows, and then no action's past says anything.
    const known = this.isAsked(key, action)
      ? { parameters: adorn('in', [key]), grounds: [[this.plan.sets.bit(key)]] }
      : this.known(action, [key]);
    return binders.includes(action) ? [fresh, known] : [known];
  }

  private isAsked(key: string, except?: Action): boolean {
    return (
      this.groups.size > 0 &&
      this.plan.bindersOf(key).some((binder) => binder !== except && this.deciderOver(binder) !== undefined)
    );
  }

  private waitChoices(action: Action, wait: Condition): Choice[] {
    // The source waits for an action to bind the key, and an ask is none.
    const byActions = (condition: Condition): Condition => {
      if (typeof condition !== 'string')
        return 'all' in condition
          ? { all: partsOf(condition).map(byActions) }
          : { any: partsOf(condition).map(byActions) };
      const asked = this.plan.protocol.keys.includes(condition) && this.isAsked(condition);
      return asked ? { all: [condition, { any: this.plan.bindersOf(condition).map(({ name }) => name) }] } : condition;
    };
    const ways = waysToMeet(byActions(wait), MAX_MORPHS);
    if (!ways) throw tooManyMorphs(action.name);
    return ways.map((way) => this.known(action, way));
  }

  private attributeChoices(action: Action, bundle: Bundle): Choice[] {
    const { names, binders, chain } = bundle;
    const known = { ...this.known(action, names.slice(0, 1)), parameters: adorn('in', names) };
    if (!binders.includes(action)) return [known];
    const rights = (...roles: string[]): string[] =>
      roles.flatMap((role) => names.map((name) => this.names.delegation(name, role)));
    const unbound = this.plan.sets.of(names);
    if (this.groups.has(action) && chain.length > 1) {
      const others = chain.filter((role) => role !== action.role);
      const guard =
        this.deciderOver(action) === undefined ? adorn('nil', rights(...others)) : adorn('in', rights(action.role));
      return [{ parameters: [...adorn('out', names), ...guard], unbound }, known];
    }
    const above = chain[chain.indexOf(action.role) - 1] as string | undefined;
    const held = above === undefined ? [] : adorn('in', rights(action.role));
    const grounds =
      above === undefined
        ? []
        : [
            this.grounds.through(
              action,
              binders.filter(({ role }) => role === above),
            ),
          ];
    const next = this.delegate(action, bundle);
    if (next === undefined) return [{ parameters: [...held, ...adorn('out', names)], unbound, grounds }, known];
    return [
      { parameters: [...held, ...adorn('out', names), ...adorn('nil', rights(next))], unbound, grounds },
      { parameters: [...held, ...adorn('nil', names), ...adorn('out', rights(next))], unbound, grounds },
      known,
    ];
  }

  private grantChoices(action: Action, { names, chain }: Bundle, decider: string): Choice[] {
    const rights = (role: string): string[] => names.map((name) => this.names.delegation(name, role));
    const others = chain.filter((role) => role !== action.role && role !== decider).flatMap(rights);
    return [
      {
        parameters: [...adorn('nil', [...names, ...others]), ...adorn('out', rights(action.role))],
        unbound: this.plan.sets.of(names),
      },
      { ...this.known(action, names.slice(0, 1)), parameters: adorn('in', names) },
    ];
  }
}
