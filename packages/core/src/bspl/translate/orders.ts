// An `only after` as something that its action waits for.
//
// The requirement holds of the source, and an action can always go in a step of its own. So wherever the action is
// feasible, the condition is met already or by the action itself. To wait for it therefore rules no enactment out.
import { holds, mapNames, waysToMeet } from '../../condition';
import { binds, type Condition } from '../../protocol';
import type { OnlyAfter } from '../../requirement';
import { unique } from '../../util/collections';
import { adorn } from '../schema';
import type { Markers, Waiter } from './markers';
import { type Adorning, MAX_MORPHS, tooManyMorphs } from './morphs';
import type { Plan } from './plan';

/** The ways to meet the condition. None carries an attribute, so no role gets a further value. */
export function orderChoices(requirement: OnlyAfter, waiter: Waiter, plan: Plan, markers: Markers): Adorning[] {
  const [action] = plan.carriersOf(requirement.action);
  const isOwn = (name: string): boolean => binds(action, name);
  if (holds(requirement.expression, isOwn)) return [{ parameters: [] }];
  /** The one role that binds a secret. */
  const keeperOf = (name: string): string | undefined => {
    const roles = unique(plan.bindersOf(name).map(({ role }) => role));
    return plan.secrets.hiddenFrom(name).length > 0 && roles.length === 1 ? roles[0] : undefined;
  };
  const awaitable = (name: string): Condition => {
    if (isOwn(name)) return { all: [] };
    return keeperOf(name) === undefined ? { any: plan.bindersOf(name).map((binder) => binder.name) } : name;
  };
  const parameterFor = (name: string): string => {
    const role = keeperOf(name);
    if (role === undefined) return markers.standIn(name, waiter);
    return markers.standIn(markers.forSecret(name, { ...waiter, role }), waiter, plan.keySetsOf(name));
  };
  const ways = waysToMeet(mapNames(requirement.expression, awaitable), MAX_MORPHS);
  if (!ways) throw tooManyMorphs(action.name);
  return ways.map((way) => ({ parameters: adorn('in', way.map(parameterFor)) }));
}
