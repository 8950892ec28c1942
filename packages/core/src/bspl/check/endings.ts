// Promises 3, 5 and 6, which are about enactments that have ended.
import type { Condition } from '../../condition';
import { type Literal, not } from '../../search/sat/solver';
import { type Address, isFirst } from '../../semantics/instances';
import { type BrokenPromise, type CheckContext, type Fault, suspectsAround, suspectsFor } from './fault';

/** A fault that is there if some enactment ends with all of `assumptions` true. */
interface EndingQuery {
  assumptions: Literal[];
  broken: BrokenPromise;
  suspects: () => string[];
}

/** Promise 6: the BSPL ends only where the source has ended too. */
export function* earlyEndings({ search, source }: CheckContext): Generator<Fault> {
  const { model } = source;
  for (const { id, action } of model.instances.filter(isFirst)) {
    const run = search.find([search.finished, ...source.obliged(id)]);
    if (run) yield { kind: 'ends-early', action: action.name, trace: run.trace, suspects: suspectsAround(model, id) };
    // What is proved of the first binding holds for each, and spares later questions the same proof.
    const proved = run ? [] : model.instancesOf(action.name);
    for (const alike of proved) search.solver.addClause([search.finished, ...source.obliged(alike)].map(not));
  }
}

/** Once promises 2 and 6 are proved, the actions of each ending meet `what`, because the source is live. */
export function assumeLiveness({ search, source }: CheckContext): void {
  for (const { started, clauses } of source.model.views) {
    const isAsked = started === undefined ? [] : [source.isTrue(started)];
    for (const clause of clauses)
      search.solver.addClause([...[search.finished, ...isAsked].map(not), source.isTrue(clause)]);
  }
}

/** Promise 3: in the end `what` is met, and the public parameters are bound. */
export function incompleteEndings(context: CheckContext): Generator<Fault> {
  const { search, source } = context;
  const goals = [...source.model.protocol.what, ...search.network.bspl.publics];
  const questions = goals.flatMap((missing) =>
    unmetQuestions(context, { kind: 'incomplete', missing }, (name, address) => search.bound(name, address)),
  );
  return faultsAmong(context, questions);
}

/** Promise 5: in the end each role has heard names that meet `what`. */
export function uninformedEndings(context: CheckContext): Generator<Fault> {
  const { search, source } = context;
  const { what, roles } = source.model.protocol;
  const questions = what.flatMap((missing) =>
    roles.flatMap((role) =>
      unmetQuestions(context, { kind: 'uninformed', role, missing }, (name, at) => search.knows(role, name, at)),
    ),
  );
  return faultsAmong(context, questions);
}

/** For each binding that `what` is asked of: can the condition stay unmet there? */
function unmetQuestions(
  { search, source }: CheckContext,
  broken: BrokenPromise & { missing: Condition },
  literalOf: (name: string, address: Address) => Literal,
): EndingQuery[] {
  return source.model.views
    .filter(({ address }) => isFirst(address))
    .map(({ address, started }) => {
      const met = search.circuit.expression(broken.missing, (name) => literalOf(name, address));
      return {
        assumptions: started === undefined ? [not(met)] : [source.isTrue(started), not(met)],
        broken,
        suspects: () => suspectsFor(source.model, broken.missing),
      };
    });
}

function* faultsAmong({ search }: CheckContext, questions: EndingQuery[]): Generator<Fault> {
  for (const { assumptions, broken, suspects } of questions) {
    const run = search.find([search.finished, ...assumptions]);
    if (run) yield { ...broken, trace: run.trace, suspects: suspects() };
  }
}
