// Dense protocols, beside the SAT solver CaDiCaL where that is installed.
import { spawnSync } from 'node:child_process';
import { namesIn, type Protocol, verify } from '@langshaw/core';
import { dense } from '../test/support/families';
import { heading, ms, percentile, protocolOf, row, timeOf } from './measure';

const SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);
const CADICAL_SAYS_SATISFIABLE = 10;

export function denseFamily(): void {
  heading('Dense protocols, 20 of each size', 'actions', 'not live', 'inconclusive', 'median', 'slowest', 'CaDiCaL');
  for (const size of [200, 1000]) {
    const runs = SEEDS.map((seed) => {
      const protocol = protocolOf(dense(size, seed));
      const { liveness, stoppedBy, stats } = verify(protocol);
      const isStuck = liveness.verdict === 'violated';
      const peer = runCadical(stuckFormula(protocol));
      if (peer && !stoppedBy && peer.isSatisfiable !== isStuck) throw new Error(`CaDiCaL differs on seed ${seed}.`);
      return { isStuck, stoppedBy, ours: stats.ms, theirs: peer?.time };
    });
    const ours = runs.map((run) => run.ours);
    const theirs = runs.flatMap((run) => run.theirs ?? []);
    row(
      size,
      runs.filter(({ isStuck }) => isStuck).length,
      runs.filter(({ stoppedBy }) => stoppedBy).length,
      ms(percentile(ours, 0.5)),
      ms(percentile(ours, 1)),
      theirs.length > 0 ? ms(percentile(theirs, 0.5)) : 'not installed',
    );
  }
}

function runCadical(formula: string): { isSatisfiable: boolean; time: number } | undefined {
  let status: number | null = null;
  const time = timeOf(() => ({ status } = spawnSync('cadical', ['-q'], { input: formula })));
  return status === null ? undefined : { isSatisfiable: status === CADICAL_SAYS_SATISFIABLE, time };
}

/**
 * DIMACS for "some finished enactment misses `what`". In this family an action waits only for earlier ones and each
 * `nono` lies within a role, so any set that meets the clauses has an order.
 */
function stuckFormula({ actions, nono, what }: Protocol): string {
  const variables = new Map(actions.map(({ name }, index) => [name, index + 1]));
  const variableOf = (name: string): number => variables.get(name) ?? 0;
  const pairs = nono.map((constraint) => constraint.actions.map(variableOf));
  const clauses = [...pairs.map(([a, b]) => [-a, -b]), ...what.flatMap(namesIn).map((name) => [-variableOf(name)])];
  let count = actions.length;
  for (const { name, waits } of actions) {
    const done = variableOf(name);
    const unmetWaits = waits.map((wait) => {
      const [options, unmet] = [namesIn(wait).map(variableOf), ++count];
      clauses.push([-done, ...options], ...options.map((option) => [-unmet, -option]));
      return unmet;
    });
    const blockers = pairs.flatMap(([a, b]) => (a === done ? [b] : b === done ? [a] : []));
    clauses.push([done, ...unmetWaits, ...blockers]);
  }
  // The key in `what` is no action, and is bound in every enactment.
  const lines = clauses.filter(([first]) => first !== 0).map((clause) => `${clause.join(' ')} 0\n`);
  return `p cnf ${count} ${lines.length}\n${lines.join('')}`;
}
