// The engine's model of a text, built on first use.
import { getOrCreate, Model, type Protocol } from '@langshaw/core';
import type { Source } from '../analysis';

const models = new WeakMap<Protocol, Model>();

export function modelOf({ protocol }: Source): Model {
  return getOrCreate(models, protocol, () => new Model(protocol));
}
