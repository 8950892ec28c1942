// The relations of a hover, as docs/editor.md defines them, read off every state and every step.
import { namesIn } from '../../src/condition';
import { namesInEach } from '../../src/protocol';
import { type Exhaustive, fits, type State } from './exhaustive';

/** Each as "binds A x", "enables A B n" or "dominates A B x". `together` has each "A B" that is feasible at once. */
export function plainRelations(plain: Exhaustive, states: State[]) {
  const { sayso } = plain.protocol;
  const rank = ({ action }, name) => {
    const place = sayso.find(({ attribute }) => attribute === name)?.ranking.indexOf(action.role) ?? -1;
    return place < 0 ? Infinity : place;
  };
  const carried = ({ action }) => [...action.keys, ...action.attributes];
  const awaited = (one) => [
    ...one.action.waits.flatMap(namesIn),
    ...namesInEach(one.action),
    ...one.action.attributes.filter((name) => rank(one, name) === Infinity),
  ];
  const idOf = (state) => plain.all.map((one) => Number(state.includes(one))).join('');
  const stepsFrom = (state) =>
    plain
      .feasible(state)
      .reduce(
        (steps, next) => [
          ...steps,
          ...steps
            .filter((step) => step.every((other) => plain.together(state, next, other)))
            .map((step) => [...step, next]),
        ],
        [[]],
      )
      .slice(1);
  const [claims, together, futures] = [new Set<string>(), new Set<string>(), new Map()];
  // Larger states first, so that the future of each successor is known.
  for (const state of states.toSorted((a, b) => b.length - a.length)) {
    const feasible = plain.feasible(state);
    const future = new Set(feasible);
    futures.set(idOf(state), future);
    for (const a of feasible) {
      for (const name of carried(a)) if (!plain.holds(state, name, a)) claims.add(`binds ${a.action.name} ${name}`);
      for (const b of feasible.filter((other) => fits(a, other))) {
        together.add(`${a.action.name} ${b.action.name}`);
        for (const name of carried(a).filter((own) => carried(b).includes(own)))
          if (!plain.holds(state, name, b) && rank(a, name) < rank(b, name))
            claims.add(`dominates ${a.action.name} ${b.action.name} ${name}`);
      }
    }
    for (const step of stepsFrom(state)) {
      for (const b of futures.get(idOf([...state, ...step]))) {
        future.add(b);
        for (const name of awaited(b).filter((own) => !plain.holds(state, own, b)))
          for (const a of step)
            if (plain.holds([a], name, b)) claims.add(`enables ${a.action.name} ${b.action.name} ${name}`);
      }
    }
  }
  return { claims, together };
}
