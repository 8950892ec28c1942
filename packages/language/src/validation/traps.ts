// Hints at what the author probably did not mean. The engine finds them, and this file words them.
import { type Action, clip, listOf, printCondition, Traps } from '@langshaw/core';
import { addParameters } from '../model/edits';
import { type Finding, type Fix, insert, replace, spanOver } from '../finding';
import type * as ast from '../generated/ast';
import { nameOf, plainTermsOf, spanOf } from '../model/declarations';
import { actionsOf, modelOf, oncePerSource, type Source } from '../model/source';
import { lacksKey } from './keys';
import { isWellFormed } from './structure';

export const trapsOf = oncePerSource((source) => new Traps(modelOf(source)));

export function* checkActionWaits(node: ast.Action, source: Source): Iterable<Finding> {
  const action = soundAction(node, source);
  const skipped = action ? trapsOf(source).skippedBy(action) : [];
  if (!action || skipped.length === 0) return;
  const { name, role } = action;
  const [{ action: above, attribute }] = skipped;
  const cause = `${role} has sayso over ${attribute}, so ${name} binds it and does not wait for ${above.name}`;
  const makeWait = (other: string): Fix => ({
    title: `Make ${name} wait for ${other}`,
    edits: [addParameters(node, [other], 'last')],
  });
  yield {
    code: 'early-action',
    message: `${name} can open an enactment: ${cause}. To make it wait, name ${above.name} in it.`,
    span: source.symbols.of(node),
    related: [
      {
        message: `${above.name} also has ${attribute}`,
        span: source.symbols.declarationOf(above.name) ?? spanOf(node),
      },
    ],
    fixes: () => skipped.slice(0, 3).map((sharer) => makeWait(sharer.action.name)),
  };
}

export function* checkAttributesHaveOneValue(node: ast.Action, source: Source): Iterable<Finding> {
  const action = source.protocol.keys.length > 1 ? soundAction(node, source) : undefined;
  if (!action) return;
  const terms = plainTermsOf(node);
  const lastKey = terms.findLast((term) => source.symbols.keys.has(nameOf(term)));
  for (const attribute of action.attributes) {
    const binder = trapsOf(source).sourceOfSeveralValues(action, attribute);
    const term = binder && terms.find((candidate) => nameOf(candidate) === attribute);
    // Actions that share no key at all draw disjoint-keys.
    if (!binder || !term || !binder.keys.some((key) => action.keys.includes(key))) continue;
    const further = binder.keys.filter((key) => !action.keys.includes(key));
    const keys = listOf(further);
    const addKeys = lastKey
      ? insert(spanOf(lastKey).end, `, ${further.join(', ')}`)
      : addParameters(node, binder.keys, 'first');
    const problem = `Each ${keys} has its own ${attribute}, which ${binder.name} binds, so nothing says which one ${action.name} means.`;
    yield {
      code: 'ambiguous-attribute',
      message: `${problem} Give ${action.name} the key ${keys}, or let it wait for ${binder.name} without ${attribute}.`,
      span: spanOf(term),
      fixes: () => [
        { title: `Add ${keys} to ${action.name}`, edits: [addKeys] },
        { title: `Wait for ${binder.name} in place of ${attribute}`, edits: [replace(spanOf(term), binder.name)] },
      ],
    };
  }
}

export function* checkActionCanBind(node: ast.Action, source: Source): Iterable<Finding> {
  const action = source.protocol.keys.length > 1 ? soundAction(node, source) : undefined;
  const [attribute] = action ? trapsOf(source).fixedValuesOf(action) : [];
  const term = plainTermsOf(node).find((candidate) => nameOf(candidate) === attribute);
  if (!action || !term) return;
  const hasOwnKey = action.keys.some((key) => modelOf(source).carriersOf(key).length === 1);
  const problem = `${action.name} can never bind ${attribute}: it is always bound already, and a value never changes.`;
  yield {
    code: 'fixed-value',
    severity: hasOwnKey ? 'warning' : 'info',
    message: `${problem} For a new value in each ${action.name}, give it an attribute with another name.`,
    span: spanOf(term),
  };
}

export function* checkWhatSaysSomething(_: ast.Document, source: Source): Iterable<Finding> {
  if (!isSound(source)) return;
  const { clauses } = source.declared;
  const vacuous = trapsOf(source).vacuousClauses();
  const advice = 'so "live" says next to nothing. Name the actions that end an enactment.';
  if (vacuous === 'all') {
    const inFirstSection = clauses[0].$container === clauses.at(-1)?.$container ? clauses : clauses.slice(0, 1);
    const span = spanOver(spanOf(clauses[0]), spanOf(inFirstSection[inFirstSection.length - 1]));
    yield { code: 'vacuous-what', message: `Any first action meets all of "what", ${advice}`, span };
    return;
  }
  for (const index of vacuous) {
    const clause = clip(printCondition(source.protocol.what[index]));
    yield {
      code: 'vacuous-what',
      message: `Any first action meets "${clause}", ${advice}`,
      span: spanOf(clauses[index]),
    };
  }
}

/** Undefined for a second action of one name, and while the text has errors that change what waits for what. */
export function soundAction(node: ast.Action, source: Source): Action | undefined {
  return isSound(source) && source.symbols.actions.get(node.name) === node
    ? actionsOf(source).get(node.name)
    : undefined;
}

/** While a name or a sayso is missing, what waits for what is not yet what the author means. */
export const isSound = oncePerSource((source) => {
  const { occurrences } = source.symbols;
  const isUnknown = occurrences.some(({ target, section }) => !target && ['what', 'do', 'nono'].includes(section));
  const lacksSayso = source.symbols.names('attribute').some((name) => !source.symbols.saysoOver(name));
  const hasDuplicate = source.symbols.actions.size < source.declared.actions.length;
  return isWellFormed(source) && !lacksKey(source) && !isUnknown && !lacksSayso && !hasDuplicate;
});
