// The first mistake in an item, in the language's own words. An item that passes is one that the grammar reads.
import { clip } from '@langshaw/core';
import { insert, replace } from '../finding';
import { Cursor, type Mistake, Stop } from './cursor';
import { MAX_NESTING } from './refusals';
import type { SectionWord, Token } from './tokens';

const CHECKS: Record<SectionWord, (cursor: Cursor) => void> = {
  who: (cursor) => names(cursor, 'a role'),
  what: (cursor) => conditions(cursor),
  do: performance,
  sayso,
  nono,
  nogo,
};

export function checkItem(section: SectionWord, tokens: readonly Token[]): Mistake | undefined {
  const cursor = new Cursor(tokens);
  try {
    CHECKS[section](cursor);
    if (cursor.at(')'))
      cursor.fail('This ")" closes nothing.', tokens[cursor.index], 'Remove it', [replace(tokens[cursor.index], '')]);
    if (cursor.next) cursor.unexpected('the end of the line');
    return undefined;
  } catch (error) {
    if (error instanceof Stop) return error.mistake;
    throw error;
  }
}

/** Takes a comma, and says whether more of the list follows it. */
function more(cursor: Cursor): boolean {
  return cursor.take(',') && cursor.next !== undefined && !cursor.at(')');
}

function names(cursor: Cursor, wanted: string): void {
  do cursor.name(wanted);
  while (more(cursor));
  if (cursor.at('name')) cursor.missingComma();
  const { next, last } = cursor;
  if (next?.kind === 'and')
    cursor.fail('Separate these names with a comma, not "and".', next, 'Change to a comma', [
      replace({ offset: last.end, end: next.end }, ','),
    ]);
  if (next?.kind === 'key')
    cursor.fail('Mark a key under "what" or in an action, not here.', next, 'Remove "key"', [
      replace({ offset: last.end, end: next.end }, ''),
    ]);
}

function conditions(cursor: Cursor, depth = 0): void {
  // Such a text is refused once it is laid out, and until then must not overflow the stack.
  if (depth > MAX_NESTING) cursor.fail('Parentheses are nested too deep here.', cursor.last);
  do {
    do part(cursor, depth);
    while (cursor.take('and') || cursor.take('or'));
  } while (more(cursor));
}

function part(cursor: Cursor, depth: number): void {
  if (cursor.take('(')) {
    const open = cursor.last;
    conditions(cursor, depth + 1);
    close(cursor, open);
  } else {
    const name = cursor.name('the name of an attribute or action');
    if (['in', 'out', 'nil'].includes(name.text) && cursor.next?.kind === 'name') {
      const edit = replace({ offset: name.offset, end: cursor.next.offset }, '');
      cursor.fail(
        `"${name.text}" is a BSPL adornment. In Langshaw, sayso says who binds an attribute.`,
        name,
        `Remove "${name.text}"`,
        [edit],
      );
    }
    if (name.text === 'not' && cursor.at('name'))
      cursor.fail('A protocol cannot say "not". To rule an action out, use "nono" or "nogo".', name);
    cursor.take('key');
  }
  // A name with a parenthesis after it is the next action, and the mistake is then an unclosed one.
  if (cursor.at('name') && !cursor.at('(', 1)) cursor.missingComma();
}

function close(cursor: Cursor, open: Token): void {
  if (cursor.take(')')) return;
  if (cursor.next && !cursor.at('name') && !cursor.at('(')) cursor.unexpected('a comma or ")"');
  cursor.fail('This "(" is never closed. Add ")" after its last name.', open, 'Insert ")"', [
    insert(cursor.last.end, ')'),
  ]);
}

function performance(cursor: Cursor): void {
  const role = cursor.name('a role, as in "Buyer: Order(ID)",');
  if (cursor.at('(')) cursor.fail(`Say who performs ${clip(role.text)}: start the line with a role and a colon.`, role);
  if (cursor.at(',') || cursor.at('>'))
    cursor.fail('An action has one performer. Rankings of roles go under "sayso".', cursor.tokens[cursor.index]);
  if (cursor.at('wrong-arrow'))
    cursor.fail(
      'An action has a performer and no receiver. Write "Role: Action(…)", and the compiler finds who must hear of it.',
      cursor.tokens[cursor.index],
    );
  colon(cursor, `the role ${clip(role.text)}`);
  do {
    const action = cursor.name('an action, as in "Order(ID)",');
    if (!cursor.take('(')) {
      const { next } = cursor;
      if (next?.kind === 'other') cursor.unexpected('"("');
      const closes = cursor.tokens.slice(cursor.index).find(({ kind }) => kind === ')' || kind === '(')?.kind === ')';
      // With nothing between them, the action's name and its first attribute read as one name.
      if (closes && next?.kind !== 'name')
        throw new Stop({
          code: 'syntax',
          message: 'A "(" is missing. Put it between the name of the action and its first attribute.',
          span: action,
          lostName: true,
        });
      const message = `${clip(action.text)} needs its attributes in parentheses, as in "${clip(action.text)}(ID)".`;
      const edit = next && closes ? replace({ offset: action.end, end: next.offset }, '(') : insert(action.end, '()');
      cursor.fail(message, action, 'Insert the parentheses', [edit]);
    }
    const open = cursor.last;
    if (cursor.next && !cursor.at(')')) conditions(cursor);
    close(cursor, open);
    cursor.take(',');
  } while (cursor.at('name'));
}

function colon(cursor: Cursor, after: string): void {
  if (cursor.take(':')) return;
  if (cursor.next && !cursor.at('name')) cursor.unexpected('a colon');
  cursor.fail(`Put a colon after ${after}.`, cursor.last, 'Insert a colon', [insert(cursor.last.end, ':')]);
}

function sayso(cursor: Cursor): void {
  do cursor.name('a role');
  while (cursor.take('>'));
  const { next, tokens } = cursor;
  const head = tokens.slice(
    0,
    Math.max(
      0,
      tokens.findIndex(({ kind }) => kind === ':'),
    ),
  );
  if (next && head.length > cursor.index && (next.text === '<' || [',', 'wrong-arrow', 'name'].includes(next.kind))) {
    const roles = head.filter(({ kind }) => kind === 'name').map(({ text }) => text);
    const ranking = (next.text === '<' ? roles.reverse() : roles).join(' > ');
    const edit = replace({ offset: head[0].offset, end: head[head.length - 1].end }, ranking);
    cursor.fail(
      `A ranking puts ">" between roles, highest first: "${clip(ranking)}".`,
      next,
      `Change to "${clip(ranking)}"`,
      [edit],
    );
  }
  colon(cursor, `${clip(cursor.last.text)}, then the attributes that it has sayso over`);
  names(cursor, 'an attribute');
  if (cursor.at('(')) cursor.fail('This looks like an action. Actions go under "do".', cursor.last);
}

function nono(cursor: Cursor): void {
  const first = cursor.name('an action');
  let count = 1;
  for (cursor.take(','); cursor.take('name'); cursor.take(',')) count++;
  const { next } = cursor;
  if (next?.kind === 'arrow' || next?.kind === 'wrong-arrow')
    cursor.fail('A "nono" lists actions with no arrow. A one-way conflict goes under "nogo".', next);
  if (next?.kind === 'and' || next?.kind === 'or')
    cursor.fail(`A "nono" lists its actions with spaces between, not "${next.text}".`, next, `Remove "${next.text}"`, [
      replace({ offset: cursor.last.end, end: next.end }, ''),
    ]);
  if (next) cursor.unexpected('an action');
  if (count === 1)
    cursor.fail(`A "nono" needs two actions on one line. Add the one that conflicts with ${clip(first.text)}.`, first);
}

function nogo(cursor: Cursor): void {
  do {
    const source = cursor.name('an action');
    const { next } = cursor;
    const example = `as in "${clip(source.text)} -/> Other"`;
    if (next?.kind === 'wrong-arrow' || next?.kind === '>')
      cursor.fail(`The arrow of a "nogo" is "-/>", not "${next.text}".`, next, 'Change to "-/>"', [
        replace(next, '-/>'),
      ]);
    if (next?.kind === 'name')
      cursor.fail(`Put "-/>" between ${clip(source.text)} and ${clip(next.text)}.`, next, 'Insert "-/>"', [
        insert(source.end, ' -/>'),
      ]);
    if (!next || next.kind === ',' || next.text === '-')
      cursor.fail(`Each "nogo" is one action, "-/>" and the action that it rules out, ${example}.`, source);
    if (!cursor.take('arrow')) cursor.unexpected('"-/>"');
    cursor.name('the action that is ruled out');
  } while (more(cursor));
  if (cursor.next?.kind === 'arrow' || cursor.next?.kind === 'name')
    cursor.fail('A "nogo" holds one pair of actions. Put each pair on its own line.', cursor.next);
}
