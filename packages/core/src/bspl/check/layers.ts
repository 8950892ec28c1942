// Splits a BSPL protocol into layers, so that no message depends on one in a later layer.
//
// A layer can be explored after all earlier ones have ended. That loses no enactment: a role may always act as if a
// message had not arrived yet, and whatever could stop a message is in the message's own layer.
import { hasChoice, namesIn } from '../../condition';
import type { Model } from '../../semantics/model';
import { addTo, groupBy, unique } from '../../util/collections';
import { stronglyConnectedParts } from '../../util/graph';
import { type Bspl, namesWith, type Schema } from '../schema';

export interface Layer {
  schemas: Schema[];
  /** The source's actions that its messages are there for. */
  actions: string[];
  /** The layers that it depends on directly. */
  inputs: Layer[];
}

/** All the messages of one action, or a single morph of a marker. */
type Unit = Schema[];

export function asOneLayer(model: Model, { schemas }: Bspl): Layer[] {
  return [{ schemas, actions: model.protocol.actions.map(({ name }) => name), inputs: [] }];
}

/** Each layer stands as soon after its inputs as it can, so that little must be remembered from one to the next. */
export function layersOf(model: Model, bspl: Bspl): Layer[] {
  const ofAction = groupBy(
    bspl.schemas.filter(({ isMarker }) => !isMarker),
    ({ origin }) => origin,
  );
  const units = [...bspl.schemas.filter(({ isMarker }) => isMarker).map((schema) => [schema]), ...ofAction.values()];
  const binders = new Map<string, Unit[]>();
  for (const unit of units) for (const name of boundBy(unit)) addTo(binders, name, unit);
  const bindersOf = (names: string[]): Unit[] => unique(names).flatMap((name) => binders.get(name) ?? []);

  const inputs = new Map(units.map((unit) => [unit, bindersOf(unit.flatMap((schema) => namesWith(schema, 'in')))]));
  const tie = (a: Unit, b: Unit): void => {
    addTo(inputs, a, b);
    addTo(inputs, b, a);
  };
  for (const unit of ofAction.values()) {
    for (const name of unique(unit.flatMap((schema) => namesWith(schema, 'nil', 'out')))) {
      const [first] = binders.get(name) ?? [];
      if (first) tie(unit, first);
    }
  }

  // An "or" with one alternative inside its layer needs the others there too: which came first decides what is legal.
  const choices = model.protocol.actions.flatMap(({ name, waits }) => {
    const unit = ofAction.get(name);
    return unit ? waits.filter(hasChoice).map((wait) => ({ unit, options: bindersOf(namesIn(wait)) })) : [];
  });
  for (;;) {
    const parts = stronglyConnectedParts(units, (unit) => inputs.get(unit) ?? []);
    const partOf = new Map(parts.flatMap((part, index) => part.map((unit): [Unit, number] => [unit, index])));
    const split = choices.filter(({ unit, options }) => {
      const inside = options.filter((option) => partOf.get(option) === partOf.get(unit));
      return inside.length > 0 && inside.length < options.length;
    });
    if (split.length === 0) return linked(parts, inputs, partOf);
    for (const { unit, options } of split) for (const option of options) tie(unit, option);
  }
}

/** The layer itself, and all that it depends on. */
export function withAncestors(layer: Layer): Layer[] {
  const found = new Set([layer]);
  for (const { inputs } of found) for (const input of inputs) found.add(input);
  return [...found];
}

function boundBy(unit: Unit): string[] {
  return unique(unit.flatMap((schema) => namesWith(schema, 'out')));
}

function linked(parts: Unit[][], inputs: Map<Unit, Unit[]>, partOf: Map<Unit, number>): Layer[] {
  const layers = parts.map((part): Layer => {
    const schemas = part.flat();
    const origins = schemas.filter(({ isMarker }) => !isMarker).map(({ origin }) => String(origin));
    return { schemas, actions: unique(origins), inputs: [] };
  });
  for (const [index, part] of parts.entries()) {
    const earlier = unique(part.flatMap((unit) => inputs.get(unit) ?? []).map((unit) => partOf.get(unit) ?? index));
    layers[index].inputs = earlier.filter((other) => other !== index).map((other) => layers[other]);
  }
  return inDepthFirstOrder(layers);
}

/** After each layer come those for which it was the last missing input, the ones that nothing depends on first. */
function inDepthFirstOrder(layers: Layer[]): Layer[] {
  const dependents = new Map<Layer, Layer[]>();
  for (const layer of layers) for (const input of layer.inputs) addTo(dependents, input, layer);
  const missing = new Map(layers.map((layer) => [layer, layer.inputs.length]));
  const stack = layers.filter(({ inputs }) => inputs.length === 0).reverse();
  const ordered: Layer[] = [];
  for (let layer = stack.pop(); layer; layer = stack.pop()) {
    ordered.push(layer);
    const waiting = dependents.get(layer) ?? [];
    for (const dependent of waiting) missing.set(dependent, (missing.get(dependent) ?? 0) - 1);
    const freed = waiting.filter((dependent) => missing.get(dependent) === 0).reverse();
    stack.push(...freed.filter((next) => dependents.has(next)), ...freed.filter((next) => !dependents.has(next)));
  }
  return ordered;
}
