// How many bindings of each key decide the check for all numbers. docs/proofs.md has the proof.
//
// A strand is all that happens under one binding of a key. A fault needs one strand for itself, and one for each link,
// which is a way in which the strands of that key can matter to a message or an action that lacks the key.
import { namesIn } from '../../condition';
import type { Action, Protocol } from '../../protocol';
import { type EnactmentRequirement, namesInExpression } from '../../requirement';
import { quantifiersOver } from '../../search/bound';
import { isFirst } from '../../semantics/instances';
import { Model } from '../../semantics/model';
import { unique, uniqueBy } from '../../util/collections';
import { stronglyConnectedComponents } from '../../util/graph';
import { keysOfRequirement } from '../../verify/requirement-scope';
import type { Bspl } from '../schema';
import type { CheckOptions } from './check';
import { DirectRoutes } from './echoes';
import { EventGraph, type Fact } from './event-graph';
import { type Message, Network, OBSERVER } from './network';

export interface Cutoff {
  bindings: Record<string, number>;
  /** What holds with these bindings holds with any. */
  decidesAll: boolean;
}

/** Two bindings show every way in which the messages of different bindings meet. */
const SAMPLE_BINDINGS = 2;

/** The protocol's keys must nest. */
export function cutoffOf(
  protocol: Protocol,
  bspl: Bspl,
  options: Pick<CheckOptions, 'asAdapter' | 'requirements'> = {},
): Cutoff {
  const { asAdapter, requirements = [] } = options;
  const model = new Model(protocol, SAMPLE_BINDINGS);
  const graph = new EventGraph(new Network(model, bspl, { bindings: SAMPLE_BINDINGS, asAdapter }));
  const { varying } = model.keyStructure;
  const counts = varying.map(
    (key) => [key, Math.max(SAMPLE_BINDINGS, decidingCount(graph, requirements, key))] as const,
  );
  return { bindings: Object.fromEntries(counts), decidesAll: !hasCycleAcrossKeys(protocol) };
}

/** A set of a strand's events or actions, of which one must be kept wherever one has happened. */
interface Link {
  /** Equal for equal sets. */
  id: string;
  /** The names that a strand has bound wherever it has a member. */
  implies: string[];
}

function decidingCount(graph: EventGraph, requirements: readonly EnactmentRequirement[], key: string): number {
  const { needs, guards, gathered } = messageLinks(graph, key);
  const { awaited, victims } = actionLinks(graph.network.source, key);
  const forEndings = guards.length + requirementLinks(graph.network.source, requirements, key);
  const forRules = ruleLinks(graph.network.source, gathered, key);
  return 1 + needs.length + notServedBy(needs, awaited).length + Math.max(victims.length, forEndings) + forRules;
}

/** A strand for each clause of an `each`, in which that clause is unmet, and one for the winner of each `one`. */
function ruleLinks(model: Model, gathered: Link[], key: string): number {
  const winners = model.protocol.actions.filter(({ one }) => one === key).length;
  // A clause that no message can meet is no link, and still needs its strand.
  return Math.max(gathered.length + winners, quantifiersOver(model, key));
}

/**
 * Whether the links of something with these keys count toward the key's bound. Usually it must have the keys above: what
 * lies further out takes a copy of the outer strand for each link. But the winner of a `one` cannot be copied.
 */
function overlooks({ keyStructure, protocol }: Model, keys: readonly string[], key: string): boolean {
  const above = keyStructure.outer.get(key) ?? [];
  const isInWinner = protocol.actions.some(({ one }) => one !== undefined && above.includes(one));
  return !keys.includes(key) && (isInWinner || above.every((outer) => keys.includes(outer)));
}

/**
 * The sets of a strand's events that can give an outer message what it needs, those that can block one, and those that
 * can meet a clause of an `each`.
 */
function messageLinks(graph: EventGraph, key: string): { needs: Link[]; guards: Link[]; gathered: Link[] } {
  const { source, messages, bspl } = graph.network;
  const { varying, outer } = source.keyStructure;
  const routes = new DirectRoutes(graph.network, [
    ...bspl.keys.filter((own) => !varying.includes(own)),
    ...(outer.get(key) ?? []),
  ]);
  const keysOf = ({ address }: Message): string[] => address.keys.map((index) => varying[index]);
  const places = new Map(bspl.schemas.map((schema, index) => [schema, index]));
  const linkOf = (facts: Fact[]): Link => {
    const events = facts.flatMap(({ sources }) => sources.map((event) => graph.describe(event)));
    const inner = events.filter(({ message }) => keysOf(message).includes(key));
    const [first = [], ...others] = inner.map(({ message }) => [...message.ins, ...message.outs]);
    return {
      id: idOf(inner.map(({ kind, message }) => `${kind} ${places.get(message.schema)}`)),
      implies: first.filter((name) => others.every((carried) => carried.includes(name))),
    };
  };
  const needsOf = ({ id, schema }: Message): Fact[] =>
    graph.needs[id].filter(({ name }) => !routes.isToldHarmlessly(schema.from, name));
  // That a role knows a key adds nothing to the rule that nobody may have bound it.
  const guardsOf = ({ id, schema, outKeys, address }: Message): Fact[] => [
    ...graph.guards[id].filter(({ name }) => !outKeys.includes(name) && !routes.isTold(schema.from, name)),
    ...outKeys.map((outKey) => graph.known(OBSERVER, outKey, address)),
  ];
  const viewers = messages.filter((message) => isFirst(message.address) && overlooks(source, keysOf(message), key));
  return {
    needs: different(unique(viewers.flatMap(needsOf)).map((need) => linkOf([need]))),
    gathered: different(graph.countedNeeds.flat().map(({ fact }) => linkOf([fact]))),
    guards: different(viewers.map((viewer) => linkOf(guardsOf(viewer)))),
  };
}

/** The sets of a strand's actions that outer actions wait for, and those toward which they have a `nogo`. */
function actionLinks(model: Model, key: string): { awaited: Link[]; victims: Link[] } {
  const { actions, nogo } = model.protocol;
  const viewers = actions.filter(({ keys }) => overlooks(model, keys, key));
  const linkOf = (names: string[]): Link => ({
    id: idOf(names.flatMap((name) => carriersWithKey(model, name, key))),
    implies: names,
  });
  // An attribute that only outer actions can bind is bound outside the strands, whoever repeats it.
  const isBoundInside = (name: string): boolean =>
    model
      .carriersOf(name)
      .some((action) => action.keys.includes(key) && (action.name === name || model.mayBind(action, name)));
  const awaited = viewers.flatMap((action) => model.needsOf(action).flatMap(namesIn)).filter(isBoundInside);
  const targetsOf = ({ name }: Action): string[] =>
    nogo.filter(({ source }) => source === name).map(({ target }) => target);
  return {
    awaited: different(awaited.map((name) => linkOf([name]))),
    victims: different(viewers.map((viewer) => linkOf(targetsOf(viewer)))),
  };
}

/** The strand that is kept for a need also serves one awaited name that the need implies, whether or not the need is met. */
function notServedBy(needs: Link[], awaited: Link[]): Link[] {
  const free = new Set(needs);
  return awaited.filter(({ implies: [name] }) => {
    const need = [...free].find(({ implies }) => implies.includes(name));
    return !need || !free.delete(need);
  });
}

/** The most names of one requirement that a strand can bind, where it is read across all bindings of the key. */
function requirementLinks(model: Model, requirements: readonly EnactmentRequirement[], key: string): number {
  const { protocol } = model;
  const counts = requirements.map((requirement) => {
    if (requirement.kind === 'only-after') return 0;
    if (keysOfRequirement(protocol, requirement).includes(key)) return 0;
    const names = unique(namesInExpression(requirement.expression));
    return names.filter((name) => carriersWithKey(model, name, key).length > 0).length;
  });
  return counts.reduce((a, b) => Math.max(a, b), 0);
}

function carriersWithKey(model: Model, name: string, key: string): string[] {
  return model
    .carriersOf(name)
    .filter(({ keys }) => keys.includes(key))
    .map((action) => action.name);
}

function idOf(members: string[]): string {
  return unique(members).sort().join();
}

/** Each set once, and no empty one. */
function different(links: Link[]): Link[] {
  return uniqueBy(links, ({ id }) => id).filter(({ id }) => id !== '');
}

/** A cycle of `nogo`s between actions with different keys can run through any number of strands. The proof does not cover it. */
function hasCycleAcrossKeys({ actions, nogo }: Protocol): boolean {
  const keySets = new Map(actions.map(({ name, keys }) => [name, keys.toSorted().join()]));
  const targetsOf = (name: string): string[] =>
    nogo.filter(({ source }) => source === name).map(({ target }) => target);
  const targets = new Map(actions.map(({ name }) => [name, targetsOf(name)]));
  const cycles = stronglyConnectedComponents([...keySets.keys()], (name) => targets.get(name) ?? []);
  return cycles.some((cycle) => unique(cycle.map((name) => keySets.get(name))).length > 1);
}
