// `each` and `one` need the right keys, and a plain wait for an inner name may have been meant as `each`.
import {
  type Action,
  binds,
  capitalize,
  clip,
  type Condition,
  furtherKeysOf,
  keyOfEach,
  listOf,
  namesIn,
  printCondition,
  unique,
} from '@langshaw/core';
import { type Finding, type Fix, insert, type Span } from '../finding';
import type * as ast from '../generated/ast';
import { closingFixes } from '../model/closers';
import { itemsIn, spanOf, termsIn } from '../model/declarations';
import { toExpression } from '../model/requirements';
import { actionsOf, closingOf, modelOf, type Source } from '../model/source';
import { quantifiedKey, toCondition } from '../model/to-protocol';
import { describeWrongEach, describeWrongOne } from '../model/wrong-keys';
import { checkedAction } from './keys';
import { isWellFormed } from './structure';
import { soundAction } from './traps';

export function* checkQuantifiers(node: ast.Action, source: Source): Iterable<Finding> {
  const { protocol } = source;
  const written = node.parameters.filter(({ quantifier }) => quantifier === 'each' || quantifier === 'one');
  const action = written.length > 0 && isWellFormed(source) ? checkedAction(node, source) : undefined;
  if (!action || action.keys.length === 0) return;
  for (const parameter of written) {
    const span = spanOf(parameter);
    const key = quantifiedKey(protocol, action, parameter);
    const isEach = parameter.quantifier === 'each';
    if (key !== undefined) {
      if (isEach && !closingOf(source).awaitedCloser(action, key)) yield unclosedKey(source, node, action, key, span);
      continue;
    }
    // Names that lead nowhere have no keys, and draw unknown-name.
    if (termsIn([parameter]).every(({ target }) => !target.ref)) continue;
    const describe = isEach ? describeWrongEach : describeWrongOne;
    yield { code: 'wrong-keys', message: describe(protocol, action, toCondition(parameter)), span };
  }
}

function unclosedKey(source: Source, node: ast.Action, action: Action, key: string, span: Span): Finding {
  const closing = closingOf(source);
  const closer = closing.closersOf(action, key).find(({ name }) => name !== action.name);
  const starters = listOf(closing.startersOf(key).map(({ name }) => name));
  const wanted = closer
    ? `${closer.name}, which closes ${key}`
    : `an action that closes ${key}: one that has no key but ${listOf(action.keys)}, and a nogo toward ${starters}`;
  return {
    code: 'unclosed-key',
    message: `A further ${key} could start after ${action.name} is ready, so let ${action.name} also wait for ${wanted}.`,
    span,
    fixes: () => closingFixes(source, node, action, key).map((fix) => ({ ...fix, title: capitalize(fix.title) })),
  };
}

export function* checkWaitsSayHowMany(node: ast.Action, source: Source): Iterable<Finding> {
  const action = source.protocol.keys.length > 1 ? soundAction(node, source) : undefined;
  if (!action) return;
  for (const parameter of node.parameters.filter(({ quantifier }) => !quantifier)) {
    const items = itemsIn([parameter]).map(toCondition);
    const waits = items.filter((item) => typeof item !== 'string' || source.symbols.actions.has(item));
    const closed = (key: string): Fix[] =>
      closingOf(source).awaitedCloser(action, key) ? [NOTHING_MORE] : closingFixes(source, node, action, key);
    if (waits.length === items.length)
      yield* someBinding(source, action, toCondition(parameter), spanOf(parameter), closed);
  }
}

export function* checkOnlyAfterSaysHowMany(node: ast.OnlyAfter, source: Source): Iterable<Finding> {
  const isRead = source.requirements.some(
    ({ span, requirement }) => requirement && span.offset === spanOf(node).offset,
  );
  const action =
    isRead && !node.quantifier && isWellFormed(source) ? actionsOf(source).get(node.action.$refText) : undefined;
  if (!action) return;
  const condition = toExpression(node.expression) as Condition;
  yield* someBinding(source, action, condition, spanOf(node.expression), () => [NOTHING_MORE]);
}

const NOTHING_MORE: Fix = { title: '', edits: [] };

/** `closed` gives the ways to close a key, of which an `each` needs one. */
function* someBinding(
  source: Source,
  action: Action,
  condition: Condition,
  span: Span,
  closed: (key: string) => Fix[],
): Iterable<Finding> {
  const keys = unique(namesIn(condition).flatMap((name) => keysThatMatter(source, name, action)));
  if (keys.length === 0 || !modelOf(source).keyStructure.nests) return;
  const text = clip(printCondition(condition));
  const write = (word: string, { title, edits }: Fix): Fix => ({
    title: `Write "${word} ${text}"${title && `, and ${title}`}`,
    edits: [insert(span.offset, `${word} `), ...edits],
  });
  const fixes = (): Fix[] => {
    const key = keyOfEach(source.protocol, action, condition);
    return [write('some', NOTHING_MORE), ...(key === undefined ? [] : closed(key)).map((fix) => write('each', fix))];
  };
  const meaning = `${text} for any one ${listOf(keys)} is enough here, however many there are`;
  yield {
    code: 'some-binding',
    message: `${meaning}. Write "each" to wait for all of them, or "some" if one is meant.`,
    span,
    fixes,
  };
}

/**
 * The keys of the name that the action lacks, less those for which "each" could not be meant: the name holds for every
 * binding that starts, or for one at most.
 */
function keysThatMatter(source: Source, name: string, action: Action): string[] {
  const startsWithIt = (key: string): boolean =>
    closingOf(source)
      .startersOf(key)
      .every((starter) => binds(starter, name));
  const further = furtherKeysOf(modelOf(source), name, action);
  return further.filter((key) => !startsWithIt(key) && actionsOf(source).get(name)?.one !== key);
}
