// What could be deleted without changing the protocol. Often it is a sign that something else was meant.
import { addTo, groupBy, unique } from '@langshaw/core';
import type { Reference } from 'langium';
import type { Source } from '../analysis';
import { removeItem, removeName } from '../editing/edits';
import type { Edit, Finding, Span } from '../finding';
import type * as ast from '../generated/ast';
import { lineOf, plainTermsOf, spanOf } from '../model/declarations';
import { nearest } from './spelling';

export function* checkEffects(source: Source): Generator<Finding> {
  // What looks unused may be used on a line that cannot be read.
  if (source.reading.problems.length > 0) return;
  yield* unusedNames(source);
  yield* repeatedNames(source);
  yield* repeatedNonos(source);
  const nogos = new Map<string, ast.Nogo>();
  for (const nogo of source.declared.nogo) {
    const pair = `${nogo.source.$refText} -/> ${nogo.target.$refText}`;
    const first = nogos.get(pair);
    const remove = (): Edit => removeName(source, spanOf(nogo));
    if (nogo.source.$refText === nogo.target.$refText)
      yield noEffect(`"${pair}" has no effect: an action happens at most once anyway.`, spanOf(nogo), remove);
    else if (first) yield noEffect(`Line ${lineOf(first)} already says "${pair}".`, spanOf(nogo), remove);
    else nogos.set(pair, nogo);
  }
}

function noEffect(message: string, span: Span, edit: () => Edit): Finding {
  return { code: 'no-effect', message, span, fixes: () => [{ title: 'Remove it', edits: [edit()] }] };
}

function* unusedNames(source: Source): Generator<Finding> {
  const { symbols, declared, protocol } = source;
  const performers = new Set(declared.performances.map(({ role }) => role.$refText));
  const strangers = declared.performances
    .filter(({ role }) => !role.ref)
    .map(({ role }) => role.$refText)
    .slice(0, 20);
  const granted = new Set(protocol.sayso.map(({ attribute }) => attribute));
  const ungranted = symbols
    .names('attribute')
    .filter((name) => !granted.has(name))
    .slice(0, 20);
  for (const occurrence of symbols.occurrences) {
    const { name, kind, section, target } = occurrence;
    const remove = (): Edit => removeName(source, occurrence);
    // Where the name is misspelt at its use, the finding there tells the whole mistake.
    if (section === 'who' && !performers.has(name) && !nearest(name, strangers)) {
      const finding = noEffect(`${name} performs no action. Give it one under "do", or remove it.`, occurrence, remove);
      yield symbols.named(name, 'role').length > 1 || declared.roles.length === 1
        ? { ...finding, fixes: undefined }
        : finding;
    } else if (section === 'sayso' && kind !== 'role' && !target && !nearest(name, ungranted)) {
      yield noEffect(`No action has ${name}, so this sayso has no effect.`, occurrence, remove);
    }
  }
}

function* repeatedNames(source: Source): Generator<Finding> {
  const { actions, sayso, nono } = source.declared;
  const lists: [Reference[], string][] = [
    ...actions.map((action): [Reference[], string] => [
      plainTermsOf(action).map(({ target }) => target),
      `stands twice in ${action.name}`,
    ]),
    ...sayso.map(({ attributes }): [Reference[], string] => [attributes, 'stands twice on this line']),
    ...nono.map((line): [Reference[], string] => [
      line.actions,
      'cannot conflict with itself: an action happens at most once anyway',
    ]),
  ];
  for (const [references, problem] of lists) {
    for (const [name, [, second]] of groupBy(references, (reference) => reference.$refText)) {
      if (second) yield noEffect(`${name} ${problem}.`, spanOf(second), () => removeName(source, spanOf(second)));
    }
  }
}

function* repeatedNonos(source: Source): Generator<Finding> {
  const earlier = new Map<string, { line: ast.Nono; members: Set<string> }[]>();
  for (const line of source.declared.nono) {
    const names = unique(line.actions.map((action) => action.$refText));
    const [fewest] = names.map((name) => earlier.get(name) ?? []).sort((a, b) => a.length - b.length);
    const covering = names.length > 1 && fewest.find(({ members }) => names.every((name) => members.has(name)));
    if (covering)
      yield noEffect(`Line ${lineOf(covering.line)} already makes these actions conflict.`, spanOf(line), () =>
        removeItem(source, spanOf(line)),
      );
    else {
      const entry = { line, members: new Set(names) };
      for (const name of names) addTo(earlier, name, entry);
    }
  }
}
