// Groups: actions linked by a conflict or by an attribute that several roles can bind. Only these can race.
import type { Action } from '../../protocol';
import { addTo, bestOf, unique } from '../../util/collections';
import type { Bundle, SourceFacts } from './source-facts';

export interface Group {
  actions: Action[];
  contested: Bundle[];
  /** The role that decides for the group where it is coordinated. */
  decider: string;
  /** Set where an `each` needs the count of bindings that one role starts and another closes. That takes a handshake. */
  counted?: { key: string; closer: Action; starter: Action };
}

/** The groups that span roles, in source order. */
export function groupsOf(facts: SourceFacts): Group[] {
  const contested = unique(facts.actions.flatMap((action) => facts.bundlesOf(action))).filter(
    ({ chain }) => chain.length > 1,
  );
  const conflicts = [
    ...facts.protocol.nono.map(({ actions }) => actions),
    ...facts.protocol.nogo.map(({ source, target }) => [source, target]),
  ];
  const links = [
    ...conflicts.map((names) => names.flatMap((name) => facts.action(name) ?? [])),
    ...contested.map(({ binders }) => binders),
  ];
  const linksOf = new Map<Action, Action[][]>();
  for (const link of links) for (const action of link) addTo(linksOf, action, link);
  const place = new Map(facts.actions.map((action, index) => [action, index]));
  const followed = new Set<Action[]>();
  const counts = countsAcrossRoles(facts);
  const groups: Group[] = [];
  for (const first of facts.actions) {
    const members = new Set([first]);
    for (const member of members) {
      for (const link of linksOf.get(member) ?? []) {
        if (!followed.has(link)) link.forEach((action) => members.add(action));
        followed.add(link);
      }
    }
    const actions = [...members].sort((a, b) => (place.get(a) ?? 0) - (place.get(b) ?? 0));
    const roles = unique(actions.map(({ role }) => role));
    if (roles.length < 2) continue;
    const own = contested.filter(({ binders }) => members.has(binders[0]));
    const favour = (role: string): number =>
      own.filter(({ chain }) => chain[0] === role).length * actions.length +
      actions.filter((action) => action.role === role).length;
    // The decider must see each contested attribute.
    const trusted = roles.filter((role) => own.every(({ names }) => facts.secrets.mayReceive(role, names)));
    const decider = bestOf(trusted.length > 0 ? trusted : roles, favour);
    groups.push({ actions, contested: own, decider, counted: counts.find(({ closer }) => members.has(closer)) });
  }
  return groups;
}

function countsAcrossRoles(facts: SourceFacts): NonNullable<Group['counted']>[] {
  return facts.actions.flatMap((waiter) =>
    (waiter.each ?? []).flatMap(({ key }) => {
      const { closer, starters } = facts.closingOf(waiter, key);
      return starters.filter(({ role }) => role !== closer.role).map((starter) => ({ key, closer, starter }));
    }),
  );
}
