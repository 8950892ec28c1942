// How a requirement is read where keys can have several bindings: for one binding of each key that its names have.
import { causesOf } from '../explain/causes';
import { binds, type Protocol } from '../protocol';
import { decisiveNames, type EnactmentRequirement, namesInExpression } from '../requirement';
import { evaluate, type Goal, goalOfExpression, junction, literal } from '../search/goal';
import { type Address, countOfBindings } from '../semantics/instances';
import { keyStructureOf } from '../semantics/keys';
import type { Model } from '../semantics/model';
import type { Run } from '../semantics/run';
import { unique } from '../util/collections';
import { listOf } from '../util/words';

/** The varying keys for each binding of which the requirement is read, outer ones first. */
export function keysOfRequirement(protocol: Protocol, requirement: EnactmentRequirement): string[] {
  const { varying } = keyStructureOf(protocol);
  if (varying.length === 0) return [];
  const isAboutAction = requirement.kind === 'only-after' && requirement.eachKey === undefined;
  const names = isAboutAction ? [requirement.action] : namesInExpression(requirement.expression);
  const carrierLists = unique(names).map((name) => protocol.actions.filter((action) => binds(action, name)));
  return varying.filter((key) =>
    carrierLists.some((carriers) => carriers.length > 0 && carriers.every(({ keys }) => keys.includes(key))),
  );
}

/** "", or " for the same binding of Bid": completes a claim about several names that are read for one binding together. */
export function forSameBinding(protocol: Protocol, requirement: EnactmentRequirement): string {
  const keys =
    unique(namesInExpression(requirement.expression)).length > 1 ? keysOfRequirement(protocol, requirement) : [];
  return keys.length > 0 ? ` for the same binding of ${listOf(keys)}` : '';
}

/** A requirement for one binding of each of its keys. Make it before any `Run` of the model, because it adds nodes. */
export class RequirementScope {
  /** What a witness of a `possible` meets, or a counterexample to another requirement. */
  readonly goal: Goal;
  /** The binding for which it is read. */
  readonly address: Address;
  /** The node of each name, as this binding sees it. */
  private readonly nodes = new Map<string, number>();
  /** For each key, the node that is true once this binding of it is started. */
  private readonly started: number[] = [];

  /** A key that `binding` leaves out has binding 1. */
  constructor(
    model: Model,
    readonly requirement: EnactmentRequirement,
    binding: Record<string, number> = {},
  ) {
    const { varying, outer } = model.keyStructure;
    const addressOf = (keys: string[]): Address => ({
      keys: keys.map((key) => varying.indexOf(key)),
      values: keys.map((key) => countOfBindings(binding, key)),
    });
    const factFor = (name: string, keys: string[]): number => model.fact(name, addressOf(keys));
    const keys = keysOfRequirement(model.protocol, requirement);
    this.address = addressOf(keys);
    for (const name of namesInExpression(requirement.expression)) this.nodes.set(name, factFor(name, keys));
    const wanted = requirement.kind === 'possible' || requirement.kind === 'never';
    const goals = [goalOfExpression(requirement.expression, wanted, (name) => this.nodes.get(name))];
    if (requirement.kind === 'only-after') goals.push(literal(factFor(requirement.action, keys)));
    for (const key of keys) {
      const around = outer.get(key) ?? [];
      const started = factFor(key, [...around, key]);
      this.started.push(started);
      // A binding that was never started is read only where the key has none at all. Its names are then false.
      const isRead = junction('any', [literal(started), literal(factFor(key, around), false)]);
      goals.push(requirement.kind === 'only-after' && key === requirement.eachKey ? literal(started) : isRead);
    }
    this.goal = junction('all', goals);
  }

  /** For a name in the requirement's expression. */
  nodeOf(name: string): number {
    return this.nodes.get(name) as number;
  }

  isShownBy(run: Run): boolean {
    return evaluate(this.goal, (node) => run.isTrue(node)) === true;
  }

  /** The names that give the expression its value in this state, each with its node. */
  decisiveIn(run: Run): Map<string, number> {
    const names = decisiveNames(this.requirement.expression, (name) => run.isTrue(this.nodeOf(name)));
    return new Map(names.map((name) => [name, this.nodeOf(name)]));
  }

  /** The instances of a finished enactment that give the expression its value. The others only finish it. */
  causesIn(run: Run): Set<number> {
    return causesOf(run, [...this.decisiveIn(run).values(), ...this.started.filter((node) => run.isTrue(node))]);
  }
}
