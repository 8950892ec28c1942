// The invariant on keys: no message widens what another message waits for or is blocked by.
//
// Say that Pick is bound under (Order, Line). A message that carries Pick under (Order) alone makes it known for every
// line. That is harmless only if no message with a Line cares about Pick. The invariant holds for any number of
// bindings, and needs no search.
import type { Protocol } from '../../protocol';
import { addTo, unique } from '../../util/collections';
import { type Bspl, namesWith, type Schema } from '../schema';
import type { Generated } from '../translate/generated-names';

/** `carrier` makes the parameter known for every binding of the key, which `dependent` tells apart. */
export interface Widening {
  parameter: string;
  key: string;
  carrier: string;
  dependent: string;
}

/** The first breach of the invariant, if there is one. `generated` are the parameters that the compiler has added. */
export function findWidening(
  protocol: Protocol,
  { keys, schemas }: Bspl,
  generated: ReadonlyMap<string, Generated>,
): Widening | undefined {
  if (keys.length < 2) return undefined;
  const keysOf = (schema: Schema): string[] => namesWith(schema, 'in', 'out').filter((name) => keys.includes(name));
  const users = new Map<string, Schema[]>();
  for (const schema of schemas) for (const { name } of schema.parameters) addTo(users, name, schema);
  const actions = new Map(protocol.actions.map((action) => [action.name, action]));

  // In the source too, an action binds each of its attributes under its own keys.
  const isAsInSource = (carrier: Schema, parameter: string): boolean => {
    const delegation = generated.get(parameter);
    const attribute = delegation?.kind === 'delegation' ? String(delegation.origin) : parameter;
    return namesWith(carrier, 'in', 'out').some((name) => {
      const grant = generated.get(name);
      const action = actions.get(grant?.kind === 'grant' ? String(grant.origin) : name);
      return action?.attributes.includes(attribute) && action.keys.every((key) => keysOf(carrier).includes(key));
    });
  };

  for (const [parameter, all] of users) {
    if (keys.includes(parameter)) continue;
    const binders = all.filter((schema) => namesWith(schema, 'out').includes(parameter));
    // To bind a marker a second time would say nothing new, so it is no loss when that is blocked.
    const dependents = all.filter((schema) => !schema.isMarker || !binders.includes(schema));
    const carriers = all.filter((schema) => namesWith(schema, 'in').includes(parameter));
    for (const key of unique(binders.flatMap(keysOf))) {
      const dependent = dependents.find((schema) => keysOf(schema).includes(key));
      const carrier = carriers.find((schema) => !keysOf(schema).includes(key) && !isAsInSource(schema, parameter));
      if (dependent && carrier) return { parameter, key, carrier: carrier.name, dependent: dependent.name };
    }
  }
  return undefined;
}
