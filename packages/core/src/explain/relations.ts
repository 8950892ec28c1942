// How actions relate in enactments: which can bind a name, which enables which, and which dominates which.
//
// The text of a protocol allows more than can happen. So each relation starts as a claim that the text allows, and
// verify/refute.ts finds the claims that no enactment bears out. docs/editor.md defines the three relations.
import { type Action, carriedBy } from '../protocol';
import type { Model } from '../semantics/model';
import { type Precedence, precedenceOf } from '../semantics/precedence';
import { addTo, getOrCreate, unique } from '../util/collections';
import { listOf } from '../util/words';

/** `from` can bind `name`, or enables `to` through it, or dominates `to` on it. */
export type Claim = { kind: 'binds'; from: string; name: string } | Relation;

export interface Relation {
  kind: 'enables' | 'dominates';
  from: string;
  to: string;
  name: string;
}

/** What the search has found out about the claims. Plain data, so that it can leave a worker. */
export interface Refutations {
  /** The `idOf` each claim that is false. */
  refuted: Set<string>;
  /** False where a limit was reached, so that more claims may be false. */
  isComplete: boolean;
  /** Set where keys do not nest. More bindings of each key than this may bear a refuted claim out. */
  bindings?: number;
}

export function idOf(claim: Claim): string {
  return `${claim.kind} ${claim.from} ${'to' in claim ? claim.to : ''} ${claim.name}`;
}

export class Relations {
  private readonly binders = new Map<string, Action[]>();
  private precedence?: Precedence;
  private waiters?: Map<string, Action[]>;

  /** `model` has one binding of each key. Without `refutations`, each relation has all that the text allows. */
  constructor(
    readonly model: Model,
    readonly refutations?: Refutations,
  ) {}

  /** Each relation has just what some enactment bears out. */
  get isExact(): boolean {
    return this.refutations?.isComplete ?? false;
  }

  /** The action of this name, or the actions that can find the key or attribute unbound and bind it. */
  bindersOf(name: string): Action[] {
    const canBeFirst = (action: Action): boolean =>
      this.model.mayBind(action, name) &&
      !(this.precedence ??= precedenceOf(this.model)).isBoundBefore(name, action) &&
      this.stands({ kind: 'binds', from: action.name, name });
    return getOrCreate(this.binders, name, () =>
      this.model.carriersOf(name).filter((action) => action.name === name || canBeFirst(action)),
    );
  }

  /** The relations in which another action enables this one. */
  enablersOf(action: Action): Relation[] {
    return this.model
      .awaitedBy(action)
      .flatMap((name) => this.enablements(this.suppliersOf(name, action), [action], name));
  }

  /** The relations in which this action enables another. */
  enabledBy(action: Action): Relation[] {
    const waiters = (this.waiters ??= this.findWaiters());
    return [action.name, ...carriedBy(action)].flatMap((name) => {
      const supplied = (waiters.get(name) ?? []).filter((waiter) => this.suppliersOf(name, waiter).includes(action));
      return this.enablements([action], supplied, name);
    });
  }

  /** The relations in which another action dominates this one. */
  dominatorsOf(action: Action): Relation[] {
    return this.rivalsOf(action).flatMap((rival) => this.dominance(rival, action));
  }

  /** The relations in which this action dominates another. */
  dominatedBy(action: Action): Relation[] {
    return this.rivalsOf(action).flatMap((rival) => this.dominance(action, rival));
  }

  /** One relation for each name on which `winner` dominates `loser`. */
  dominance(winner: Action, loser: Action): Relation[] {
    const [from, to] = [winner.name, loser.name];
    const names = this.model.outranks(this.model.instancesOf(from)[0], this.model.instancesOf(to)[0]);
    return names
      .filter(({ name }) => this.bindersOf(name).includes(loser))
      .map(({ name }): Relation => ({ kind: 'dominates', from, to, name }))
      .filter((relation) => this.stands(relation));
  }

  /**
   * The actions that can be the first to bind a name, as the waiter sees it. Beside its binders, that can be an action
   * that has found the name under a binding that the waiter does not see, and so passes it on.
   */
  private suppliersOf(name: string, waiter: Action): Action[] {
    const carriers = this.model.carriersOf(name);
    const viewed = waiter.keys.filter((key) => carriers.some(({ keys }) => keys.includes(key)));
    const binders = this.bindersOf(name);
    const canPassItOn = (carrier: Action): boolean =>
      carrier.name !== name && viewed.some((key) => !carrier.keys.includes(key));
    return carriers.filter((carrier) => binders.includes(carrier) || canPassItOn(carrier));
  }

  private enablements(sources: Action[], targets: Action[], name: string): Relation[] {
    return sources
      .flatMap(({ name: from }) => targets.map(({ name: to }): Relation => ({ kind: 'enables', from, to, name })))
      .filter((relation) => this.stands(relation));
  }

  private findWaiters(): Map<string, Action[]> {
    const waiters = new Map<string, Action[]>();
    for (const action of this.model.protocol.actions) {
      for (const name of this.model.awaitedBy(action)) addTo(waiters, name, action);
    }
    return waiters;
  }

  /** The actions that share a ranked name with this one. */
  private rivalsOf(action: Action): Action[] {
    const ranked = carriedBy(action).filter((name) => this.model.ranking(name).length > 0);
    return unique(ranked.flatMap((name) => this.model.carriersOf(name)));
  }

  private stands(claim: Claim): boolean {
    return !this.refutations?.refuted.has(idOf(claim));
  }
}

/** The keys that the carriers of a name have and the action lacks. It waits for the name under some binding of these. */
export function furtherKeysOf(model: Model, name: string, action: Action): string[] {
  const carriers = model.carriersOf(name).filter((carrier) => carrier.name === name || model.mayBind(carrier, name));
  const further = carriers.map(({ keys }) => keys.filter((key) => !action.keys.includes(key)));
  return further.every(({ length }) => length > 0) ? unique(further.flat()) : [];
}

/** Why a pair that is known to be safe is so. Undefined where the relations cannot tell yet. */
export function whySafe(relations: Relations, a: Action, b: Action): string | undefined {
  if (a.role === b.role) return `${a.role} performs both, and a role never breaks its own nono`;
  if (!relations.isExact) return undefined;
  const names = unique([...relations.dominance(a, b), ...relations.dominance(b, a)].map(({ name }) => name));
  if (names.length === 0) return 'they are never feasible together';
  const rankings = names.map((name) => `${relations.model.ranking(name).join(' > ')}: ${name}`);
  return names.length === 1
    ? `the ranking ${rankings[0]} keeps them apart`
    : `the rankings ${listOf(rankings)} keep them apart`;
}
