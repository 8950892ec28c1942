// BSPL's Send and Receive with no reduction: every order of sends and receptions. It tests the checker in src.
import type { Bspl, Schema } from '../../src/bspl/schema';
import type { Protocol } from '../../src/protocol';
import { Exhaustive } from './exhaustive';

/** Whether the promise holds, and what can be sent. Undefined past `most` states. */
export function enactAll(
  source: Protocol,
  { schemas, keys, publics }: Bspl,
  most: number,
): { right: boolean; sent: Set<Schema> } | undefined {
  const plain = new Exhaustive(source);
  const reachable = new Set(plain.states()?.map((state) => state.map(({ action }) => action.name).join()));
  const names = (schema: Schema, ...adornments: string[]): string[] =>
    schema.parameters.filter(({ adornment }) => adornments.includes(adornment)).map(({ name }) => name);
  const sent = new Set<Schema>();
  let right = true;
  // One character for each schema: not sent, in flight, or received.
  const states = new Set(['-'.repeat(schemas.length)]);
  for (const state of states) {
    if (states.size > most) return undefined;
    const bound = schemas.flatMap((schema, index) => (state[index] === '-' ? [] : names(schema, 'out')));
    const knows = (role: string): string[] =>
      schemas.flatMap((schema, index) =>
        (schema.from === role && state[index] !== '-') || (schema.to === role && state[index] === 'r')
          ? names(schema, 'in', 'out')
          : [],
      );
    const knowledge = new Map(source.roles.map((role) => [role, new Set(knows(role))]));
    const next = schemas.flatMap((schema, index) => {
      const allowed = ({ name, adornment }: Schema['parameters'][0]): boolean =>
        knowledge.get(schema.from)?.has(name) === (adornment === 'in') &&
        !(adornment === 'out' && keys.includes(name) && bound.includes(name));
      if (state[index] === 'r' || (state[index] === '-' && !schema.parameters.every(allowed))) return [];
      sent.add(schema);
      return [state.slice(0, index) + (state[index] === '-' ? 'f' : 'r') + state.slice(index + 1)];
    });
    next.forEach((reached) => states.add(reached));
    const performed = plain.all.filter(({ action }) => bound.includes(action.name));
    const asBound = bound.map((name) => ({ action: { name, role: '', keys: [], attributes: [], waits: [] }, at: {} }));
    right &&=
      new Set(bound).size === bound.length &&
      plain.brokenPairs(performed).length === 0 &&
      reachable.has(performed.map(({ action }) => action.name).join());
    right &&= next.length > 0 || [...publics, ...source.what].every((condition) => plain.holds(asBound, condition));
  }
  const everBound = [...sent].flatMap((schema) => names(schema, 'out'));
  return {
    right:
      right && (plain.states({ oneAtATime: true }) ?? []).flat().every(({ action }) => everBound.includes(action.name)),
    sent,
  };
}
