// What is said about optional and obligatory actions, against the exhaustive tableau. The verdicts and the compiler's
// promises are tested with optional actions wherever they are tested at all: see `Shape.optional`.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/budget';
import { runStages } from '../../src/pipeline';
import { withOptional } from '../../src/protocol';
import { relianceOn } from '../../src/repair/reliance';
import { verify } from '../../src/verify/verify';
import { protocols, runs } from '../support/arbitrary';
import { Exhaustive } from '../support/exhaustive';
import { shows, withRandomRequirements } from '../support/requirements';

const limits = { ...DEFAULT_LIMITS, seconds: 100 };
const ONE_KEY = { maxActions: 5, secondKey: 0 };

function facts(protocol) {
  const plain = new Exhaustive(protocol);
  const states = plain.states();
  const isShown = (requirement) => states.some((state) => shows(plain, state, requirement));
  return {
    stuck: states.filter((state) => plain.unmet(state).length > 0).map((state) => plain.feasible(state)),
    holds: (requirement) => isShown(requirement) === (requirement.kind === 'possible'),
  };
}

test('the reliance on each action is what making it optional would change', () => {
  const kinds = new Set();
  const property = fc.property(protocols(ONE_KEY).chain(withRandomRequirements), (protocol) => {
    const job = { protocol, limits };
    const { verification } = runStages(job);
    const before = facts(protocol);
    for (const { name: action } of protocol.actions) {
      const { kind } = relianceOn({ job, verification, action, isThorough: false });
      const after = facts(withOptional(protocol, [action]));
      const isLost = protocol.requirements.some((one) => before.holds(one) && !after.holds(one));
      kinds.add(kind);
      if (kind === 'stuck') expect(after.stuck.flat().map((next) => next.action.name)).toContain(action);
      else if (kind === 'unknown') expect(before.stuck).not.toEqual([]);
      else if (kind !== 'opens') expect([after.stuck, isLost]).toEqual([[], kind === 'requirement']);
    }
  });
  fc.assert(property, runs(80));
  expect(kinds).toEqual(new Set(['opens', 'stuck', 'requirement', 'none', 'unknown']));
});

test('a violated possible names obligatory actions exactly when declining could meet it', () => {
  const property = fc.property(protocols(ONE_KEY).chain(withRandomRequirements), (protocol) => {
    const [{ verdict, obligatory }] = runStages({ protocol, limits }).verification.requirements;
    fc.pre(verdict === 'violated');
    const optional = obligatory ?? protocol.actions.map(({ name }) => name);
    expect(facts(withOptional(protocol, optional)).holds(protocol.requirements[0])).toBe(obligatory !== undefined);
  });
  fc.assert(property, runs(80));
});

test('each action that a counterexample calls declined is optional, and feasible at its end', () => {
  const property = fc.property(protocols({ maxActions: 5, optional: 1 }), (protocol) => {
    const plain = new Exhaustive(protocol, 4);
    for (const { steps, declined = [] } of verify(protocol).liveness.violations) {
      const left = plain.feasible(plain.replay(steps)).filter(({ action }) => action.isOptional);
      expect(left.map(({ action }) => `${action.role} ${action.name}`)).toEqual(
        expect.arrayContaining(declined.map(({ role, action }) => `${role} ${action}`)),
      );
    }
  });
  fc.assert(property, runs(150));
});
