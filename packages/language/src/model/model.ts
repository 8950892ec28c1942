// The engine's model of a text, built on first use.
import { Model } from '@langshaw/core/semantics/model';
import { getOrCreate } from '@langshaw/core/util/collections';
import type { Protocol } from '@langshaw/core/protocol';
import type { Source } from '../analysis';

const models = new WeakMap<Protocol, Model>();

export function modelOf({ protocol }: Source): Model {
  return getOrCreate(models, protocol, () => new Model(protocol));
}
