import fc from 'fast-check';
import { expect, test } from 'vitest';
import { committee } from '../../../../../test/support/families';
import { protocolOf } from '../../../../../test/support/texts';
import { Budget } from '../../../src/budget';
import { SatSolver } from '../../../src/search/sat/solver';
import { verify } from '../../../src/verify/verify';
import { runs } from '../../support/arbitrary';

const VARIABLES = 9;

test('the solver agrees with trying every assignment, whatever it has probed, and its solution meets each clause', () => {
  const clause = fc.array(fc.nat(2 * VARIABLES - 1), { minLength: 2, maxLength: 3 });
  const outcomes = new Set();
  fc.assert(
    fc.property(
      fc.array(clause, { minLength: 20, maxLength: 45 }),
      fc.array(fc.nat(2 * VARIABLES - 1)),
      (clauses, probed) => {
        const solver = new SatSolver(new Budget());
        for (let count = 0; count < VARIABLES; count++) solver.addVariable();
        for (const literals of clauses) solver.addClause([...literals]);
        solver.probe(probed);
        const meetsAll = (isTrue) => clauses.every((literals) => literals.some(isTrue));
        const assignments = Array.from({ length: 2 ** VARIABLES }, (_, bits) => bits);
        const isSatisfiable = assignments.some((bits) =>
          meetsAll((literal) => ((bits >> (literal >> 1)) & 1) !== (literal & 1)),
        );
        expect(solver.solve(Infinity)).toBe(isSatisfiable);
        if (isSatisfiable) expect(meetsAll((literal) => solver.isTrue(literal))).toBe(true);
        outcomes.add(isSatisfiable);
      },
    ),
    runs(500),
  );
  expect(outcomes.size).toBe(2);
});

test('independent votes cost no node each', () => {
  const [small, large] = [300, 900].map((size) => verify(protocolOf(committee(size))));
  expect([large.liveness.verdict, large.stats.nodes]).toEqual(['holds', small.stats.nodes]);
});

test('the solver knows that a lasting dominance keeps rivals apart, and need not learn it pair by pair', () => {
  const roles = Array.from({ length: 30 }, (_, index) => `R${index}`);
  const claims = roles.map((role) => `Claim${role}`);
  const text = `Claims
who ${roles.join(', ')}
what ID key, Confirm
do
${roles.map((role) => `${role}: Claim${role}(ID, slot)`).join('\n')}
R0: Confirm(ID, ${claims.join(' or ')})
sayso ${roles.join(' > ')}: slot
nono ${claims.join(' ')}
nogo ClaimR29 -/> Confirm`;
  const { liveness, stats } = verify(protocolOf(text), { strategy: 'solver', quick: true });
  expect([liveness.verdict, stats.nodes < 100]).toEqual(['violated', true]);
});

test('what waits for a dead action is found dead without a search of its own', () => {
  const names = Array.from({ length: 100 }, (_, index) => `After${index}`);
  const text = `Dead end
who A
what ID key, Yes or No
do
A: Yes(ID), No(ID), Both(ID, Yes, No)
${names.map((name, index) => `A: ${name}(ID, ${names[index - 1] ?? 'Both'})`).join('\n')}
nono Yes No`;
  const { deadActions, stats } = verify(protocolOf(text));
  expect(deadActions.map(({ action }) => action)).toEqual(['Both', ...names]);
  expect(deadActions.at(-1).text).toBe('it waits for After98, which no enactment reaches');
  expect(stats.nodes).toBeLessThan(5 * names.length);
});
