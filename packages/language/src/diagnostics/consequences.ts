// One mistake gives one error. An attribute with no sayso, or a name that leads nowhere, is never bound. So all that
// waits for it is dead or unmet, and saying so would only bury the cause.
import { addTo, namesIn, type UnmetClause } from '@langshaw/core';
import { modelOf, oncePerSource, type Source } from '../model/source';

/** The names that such an error concerns, and those of all that waits for them, directly or not. */
export const consequencesOf = oncePerSource((source): ReadonlySet<string> => {
  const { symbols, protocol } = source;
  const lackingSayso = symbols.names('attribute').filter((name) => !symbols.saysoOver(name));
  const unknown = symbols.occurrences.filter(({ node, target }) => node.$type === 'Term' && !target);
  const names = new Set([...lackingSayso, ...unknown.map(({ name }) => name)]);
  if (names.size === 0) return names;
  const model = modelOf(source);
  const dependants = new Map<string, string[]>();
  for (const action of protocol.actions) {
    for (const need of model.awaitedBy(action)) addTo(dependants, need, action.name);
    for (const name of action.attributes) if (model.mayBind(action, name)) addTo(dependants, action.name, name);
  }
  for (const name of names) for (const dependant of dependants.get(name) ?? []) names.add(dependant);
  // Any action binds its keys, so a key is concerned only where all its actions are.
  const lostKeys = protocol.keys.filter((key) => model.carriersOf(key).every((action) => names.has(action.name)));
  for (const key of lostKeys) names.add(key);
  return names;
});

/** Less those that only follow from a static error, which has its own finding. */
export function ownViolations(source: Source, violations: UnmetClause[]): UnmetClause[] {
  const isConsequence = (name: string): boolean => consequencesOf(source).has(name);
  return violations.filter(({ clause }) => !namesIn(source.protocol.what[clause]).some(isConsequence));
}
