// Chooses the `only after` requirements that get an order of their own.
//
// A secret may travel in a message that follows its action. Then another action can overtake it, and no handshake helps.
// The cure is to make that action wait for the news that the secret is bound.
import type { OnlyAfter } from '../../requirement';
import type { LevelOptions } from '../check/levels';
import { attributesIn } from '../check/requirements';
import { namesWith } from '../schema';
import type { Plan } from '../translate/plan';
import type { Candidate } from './candidate';
import { coordinate, type Coordination } from './coordinate';

/** Orders a requirement only where the check finds it broken, or cannot tell. */
export function orderAndCoordinate(plan: Plan, options: LevelOptions): Coordination {
  const ordered: OnlyAfter[] = [];
  for (;;) {
    const coordination = coordinate(plan, [...ordered], options);
    const unordered = (options.requirements ?? [])
      .filter((one) => one.kind === 'only-after')
      .filter((one) => !ordered.includes(one) && one.eachKey === undefined);
    const more = unordered.filter((requirement) => canBeOvertaken(plan, coordination.candidate, requirement));
    if (more.length === 0) return coordination;
    ordered.push(...more);
  }
}

function canBeOvertaken({ protocol }: Plan, { bspl, check }: Candidate, requirement: OnlyAfter): boolean {
  const boundLate = bspl.schemas.flatMap((schema) => (schema.bindsFor === undefined ? [] : namesWith(schema, 'out')));
  if (!attributesIn(protocol, requirement).some((name) => boundLate.includes(name))) return false;
  return (
    !check.isDecided || check.faults.some((fault) => fault.kind === 'requirement' && fault.requirement === requirement)
  );
}
