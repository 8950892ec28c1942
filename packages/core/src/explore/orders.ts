// The orders that one version of a protocol has and another lacks. An order is a fact such as "Reject happens only after
// Quote". Where both actions have a key, it is about the same binding.
import { Budget, LimitReached, type Limits, withinLimits } from '../budget';
import type { Action, Protocol, Steps } from '../protocol';
import { boundOf } from '../search/bound';
import { type Engine, engineFor } from '../search/engine';
import { fits, type Bindings } from '../semantics/instances';
import { Model } from '../semantics/model';
import { type Precedence, precedenceOf } from '../semantics/precedence';
import { getOrCreate, unique } from '../util/collections';

export interface OrderChange {
  action: string;
  after: string;
  change: 'gained' | 'lost';
  /** They end with `action`, and lack `after`. They are about the version that lacks the order. */
  steps: Steps;
}

export interface OrderChanges {
  /** Only for actions that can happen in both versions. An order that follows from two others is left out. */
  changes: OrderChange[];
  /** False where a limit was reached, so that an empty list proves nothing. */
  isDecided: boolean;
  /** Set where keys do not nest: the orders are those with up to this many bindings of each key. */
  bindings?: number;
}

export function compareOrders(before: Protocol, after: Protocol, limits: Limits): OrderChanges {
  const budget = new Budget(limits);
  const changes: OrderChange[] = [];
  const bindings = withinLimits(() => {
    const [earlier, later] = [before, after].map((protocol) => new Orders(protocol, budget));
    for (const order of ordersOnlyIn(earlier, later)) changes.push({ ...order, change: 'lost' });
    for (const order of ordersOnlyIn(later, earlier)) changes.push({ ...order, change: 'gained' });
    return earlier.statedBindings ?? later.statedBindings;
  });
  return bindings instanceof LimitReached ? { changes, isDecided: false } : { changes, isDecided: true, bindings };
}

function* ordersOnlyIn(own: Orders, other: Orders): Generator<Omit<OrderChange, 'change'>> {
  const isInBoth = (action: string): boolean => own.canHappen(action) && other.canHappen(action);
  for (const action of own.actionNames.filter(isInBoth)) {
    const predecessors = [...own.predecessorsOf(action)].filter(isInBoth);
    const isKept = (earlier: string): boolean => other.predecessorsOf(action).has(earlier);
    const isImplied = (first: string): boolean =>
      predecessors.some((middle) => own.passesOn(action, middle, first) && other.chains(action, middle, first));
    for (const after of predecessors.filter((earlier) => !isKept(earlier) && !isImplied(earlier))) {
      const steps = other.exampleOf(action, after);
      if (steps) yield { action, after, steps };
    }
  }
}

/** Steps that end with the first instance of an action. */
interface Witness {
  engine: Engine;
  steps: number[][];
}

/** The orders of one version. */
class Orders {
  readonly actionNames: string[];
  readonly statedBindings?: number;
  /** From one binding of each key up to the protocol's bound. */
  private readonly levels: Bindings[];
  private readonly engines = new Map<Bindings, Engine>();
  private readonly precedence: Precedence;
  private readonly actions: Map<string, Action>;
  /** For each action that can happen, the actions that always come before it. */
  private readonly predecessors = new Map<string, Set<string>>();

  constructor(
    private readonly protocol: Protocol,
    private readonly budget: Budget,
  ) {
    const model = new Model(protocol, 1, budget);
    const { levels, highest, decidesAll } = boundOf(model, budget.limits.bindings);
    this.precedence = precedenceOf(model);
    this.statedBindings = decidesAll ? undefined : highest;
    this.levels = levels;
    this.actions = new Map(protocol.actions.map((action) => [action.name, action]));
    this.actionNames = [...this.actions.keys()];
    const reached = protocol.actions.flatMap((action) => {
      const witness = this.wayTo(action.name, []);
      return witness ? [{ action, candidates: actionsBeforeEnd(witness) }] : [];
    });
    // Early actions go first, so that later ones can inherit their predecessors.
    reached.sort((a, b) => a.candidates.length - b.candidates.length);
    for (const { action, candidates } of reached)
      this.predecessors.set(action.name, this.necessaryAmong(candidates, action));
  }

  canHappen(action: string): boolean {
    return this.predecessors.has(action);
  }

  predecessorsOf(action: string): ReadonlySet<string> {
    return this.predecessors.get(action) ?? new Set();
  }

  /** Whether `middle` happens only after `first`, in a way that `last` inherits if it waits for `middle`. */
  passesOn(last: string, middle: string, first: string): boolean {
    return this.predecessorsOf(middle).has(first) && this.chains(last, middle, first);
  }

  /** Whether `middle` has each key that the other two share. Otherwise they could be about different bindings. */
  chains(last: string, middle: string, first: string): boolean {
    const keysOf = (action: string): string[] => this.actions.get(action)?.keys ?? [];
    return keysOf(last).every((key) => !keysOf(first).includes(key) || keysOf(middle).includes(key));
  }

  /** Steps with as few bindings as will do, which end with the action and lack `without`. */
  exampleOf(action: string, without: string): Steps | undefined {
    const witness = this.wayTo(action, [without], this.levels);
    return witness?.engine.model.renumberedSteps(witness.steps);
  }

  /** One binding finds most witnesses. Only the last level proves that there is none. */
  private wayTo(
    action: string,
    without: string[],
    levels = unique([1, ...this.levels.slice(-1)]),
  ): Witness | undefined {
    for (const level of levels) {
      const engine = getOrCreate(this.engines, level, () => engineFor(this.protocol, level, this.budget));
      const [id] = engine.model.instancesOf(action);
      const steps = engine.makeFeasibleWithout(action, ...without);
      if (steps) return { engine, steps: [...steps, [id]] };
    }
    return undefined;
  }

  /** The candidates are in the order of an enactment. Many can be avoided at once, so they are tried in halves. */
  private necessaryAmong(candidates: string[], action: Action): Set<string> {
    const necessary = new Set(candidates.filter((name) => this.precedence.isBoundBefore(name, action)));
    const sift = (some: string[]): void => {
      const open = some.filter((name) => !necessary.has(name));
      if (open.length === 0 || this.wayTo(action.name, open)) return;
      if (open.length > 1) return [open.slice(open.length >> 1), open.slice(0, open.length >> 1)].forEach(sift);
      const [middle] = open;
      necessary.add(middle);
      for (const first of this.predecessorsOf(middle))
        if (this.chains(action.name, middle, first)) necessary.add(first);
    };
    sift(candidates);
    return necessary;
  }
}

/** Those whose bindings fit the last action's. */
function actionsBeforeEnd({ engine: { model }, steps }: Witness): string[] {
  const instances = steps.flat().map((id) => model.instances[id]);
  const last = instances[instances.length - 1];
  return instances.filter((one) => one !== last && fits(one, last)).map(({ action }) => action.name);
}
