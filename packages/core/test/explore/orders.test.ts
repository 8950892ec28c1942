import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/budget';
import { compareOrders } from '../../src/explore/orders';
import { ballots, protocols, runs } from '../support/arbitrary';
import { Exhaustive, fits } from '../support/exhaustive';

/** The actions that can happen, and each order "action after" among them, from the plain tableau. */
function plainOrders(protocol) {
  const plain = new Exhaustive(protocol, 3);
  const moves = plain
    .states({ oneAtATime: false, most: 20_000 })
    ?.flatMap((state) => plain.feasible(state).map((next) => ({ state, next })));
  fc.pre(moves !== undefined);
  const alive = [...new Set(moves.map(({ next }) => next.action.name))];
  const isOrder = (action, after) =>
    moves.every(
      ({ state, next }) =>
        next.action.name !== action || state.some((done) => done.action.name === after && fits(done, next)),
    );
  return { plain, alive, has: isOrder };
}

function expectExact(before, after) {
  const [old, now] = [before, after].map(plainOrders);
  const common = old.alive.filter((action) => now.alive.includes(action));
  const { changes, isDecided } = compareOrders(before, after, DEFAULT_LIMITS);
  expect(isDecided).toBe(true);
  for (const [change, having, lacking] of [
    ['lost', old, now],
    ['gained', now, old],
  ]) {
    const told = changes.filter((one) => one.change === change);
    for (const { action, after: first, steps } of told) {
      expect([having.has(action, first), lacking.has(action, first)]).toEqual([true, false]);
      const state = lacking.plain.replay(steps);
      const last = state.find((done) => !lacking.plain.replay(steps.slice(0, -1)).includes(done));
      expect(last.action.name).toBe(action);
      expect(state.filter((done) => done.action.name === first && fits(done, last))).toEqual([]);
    }
    // An order that is left out follows from two others.
    for (const action of common) {
      for (const first of common.filter((one) => having.has(action, one) && !lacking.has(action, one))) {
        const isTold = told.some((one) => one.action === action && one.after === first);
        expect(isTold || common.some((middle) => having.has(action, middle) && having.has(middle, first))).toBe(true);
      }
    }
  }
}

const withoutWaits = (protocol, index) => ({
  ...protocol,
  actions: protocol.actions.map((one, place) =>
    place === index % protocol.actions.length ? { ...one, waits: one.waits.slice(1) } : one,
  ),
});

test('the orders gained and lost are those of the exhaustive tableau', () => {
  const shape = protocols({ maxActions: 6 });
  fc.assert(
    fc.property(shape, fc.nat(), (protocol, index) => expectExact(protocol, withoutWaits(protocol, index))),
    runs(150),
  );
  fc.assert(fc.property(shape, shape, expectExact), runs(100));
});

test('an order is compared where its action takes three bindings', () => {
  fc.assert(fc.property(ballots(), ballots(), expectExact), runs(25));
});
