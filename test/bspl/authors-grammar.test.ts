// Texts from the grammar of Langshaw's authors, read by their parser and by ours. docs/language.md lists the differences.
import { analyse } from '@langshaw/language';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../../packages/core/test/support/arbitrary';
import { readByAuthors } from './support';

const NAMES = 'A b C2 3d _e f-g h--i j@k @l m-@n Größe 価格 order keys document whom nonono not never'.split(' ');

/** Each call of `pick` chooses one of its arguments. The choices are those of the grammar's rules. */
function textFrom(dice: number[]): string {
  let next = 0;
  const pick = (...options) => options[dice[next++ % dice.length] % options.length];
  const space = () => pick('', '', ' ', '  ');
  const word = () => `${space()}${pick(...NAMES)}${space()}`;
  const some = (make, glue, fewest = 1) => Array.from({ length: fewest + pick(0, 1, 2) }, make).join(glue);
  const items = (make) => some(() => make() + pick('\n', '\n', ' ', '\n\n'), '');
  const header = (name) => name + pick(' ', '\n', ':', ':\n', ' \n');
  const blocks = {
    who: () => some(word, ','),
    what: () => some(() => some(() => word() + pick('', '', ' key'), ' or '), ',').replace(/key or/g, 'or'),
    do: () => items(() => `${word()}:${word()}(${some(word, ',', 0)})`),
    sayso: () => items(() => `${some(word, '>')}:${some(word, ',')}`),
    nono: () => some(() => some(word, ' ', 2), '\n'),
    nogo: () => items(() => `${word()}-/>${word()}`),
  };
  const order = ['who', 'what', 'do', ...['sayso', 'nono', 'nogo'].filter(() => pick(true, true, false))];
  const turn = pick(0, 0, 1, 2);
  const title = pick('Shop', 'Two words', 'a-b@c 1', 'what A', 'who b', 'do not', 'nono order');
  const body = [...order.slice(turn), ...order.slice(0, turn)].map((name) => header(name) + blocks[name]());
  return `${pick('', '\n')}${title}\n${body.join(pick('\n', '\n\n'))}\n`;
}

/** In the form that the authors' parser gives. */
function ourReading(text: string) {
  const { root, syntax } = analyse(text);
  const name = (reference) => reference.$refText;
  const terms = (condition) => condition.options.map(({ parts: [term] }) => term);
  const readers = {
    who: ({ roles }) => ({ who: roles.map((role) => role.name) }),
    what: ({ clauses }) => ({
      what: clauses.map((clause) => terms(clause).map((term) => [name(term.target), term.key])),
    }),
    do: ({ items }) => ({
      actions: items.flatMap(({ role, actions }) =>
        actions.map((action) => [
          name(role),
          action.name,
          action.parameters.flatMap(terms).map((term) => name(term.target)),
        ]),
      ),
    }),
    sayso: ({ items }) => ({
      saysos: items.map(({ ranking, attributes }) => [ranking.map(name), attributes.map(name)]),
    }),
    nono: ({ items }) => ({ conflicts: items.map(({ actions }) => actions.map(name)) }),
    nogo: ({ items }) => ({ nogos: items.map(({ source, target }) => [name(source), name(target)]) }),
  };
  const problems = syntax.problems.map(({ message }) => message);
  return { problems, name: root.name, blocks: root.sections.map((section) => readers[section.word](section)) };
}

function theirReading([{ name }, ...blocks]) {
  const readers = {
    what: (clauses) => clauses.map((clause) => clause.map((term) => [term.name, term.key !== null])),
    actions: (actions) => actions.map((action) => [action.actor, action.name, action.parameters ?? []]),
    saysos: (lines) => lines.map(({ roles, parameters }) => [roles, parameters]),
  };
  const read = (block) => {
    const [kind, content] = Object.entries(block).find(([, value]) => value !== null);
    return { [kind]: readers[kind]?.(content) ?? content };
  };
  return { problems: [], name: name.trim(), blocks: blocks.map(read) };
}

test('we read each text as they do', () => {
  const dice = fc.noBias(fc.array(fc.nat(9999), { minLength: 400, maxLength: 400 }));
  const texts = fc.sample(dice, runs(400)).map(textFrom);
  const accepted = readByAuthors(texts).flatMap((read, index) => (read ? [{ text: texts[index], read }] : []));
  expect(accepted.length).toBeGreaterThan(100);
  for (const { text, read } of accepted) expect({ text, ...ourReading(text) }).toEqual({ text, ...theirReading(read) });
});

const around = (lines) => `Shop\nwho A\nwhat ID key, X\ndo\nA: X(ID)\n${lines}\n`;

const REFUSED = [
  ['Shop\nwho A what ID key, X\ndo A: X(ID)\n', '"what" starts a section, so it must stand first on a line'],
  [around('A: Y(ID) nono X Y'), '"nono" starts a section, so it must stand first on a line'],
  [around('whoB'), 'Put a space after "who"'],
  [around('what X orY'), 'Put a space after "or"'],
  [around('A: Y(ID, key)'), '"key" is a keyword, so it cannot be a name'],
  [around('A: or(ID)'), '"or" is a keyword, so it cannot be a name'],
  [around('and: Y(ID)'), '"and" is a keyword, so it cannot be a name'],
  [around('who B, and'), '"and" is a keyword, so it cannot be a name'],
  [around('sayso A: key'), '"key" is a keyword, so it cannot be a name'],
  [around('nono X key'), '"key" is a keyword, so it cannot be a name'],
  [around('nogo X -/> or'), '"or" is a keyword, so it cannot be a name'],
  [around('A: -Y(ID)'), 'A name holds letters, digits and "_", with "-" or "@" between them'],
  [around('nogo -X -/> X'), 'A name holds letters'],
  [around('nogo X -/> -X'), 'A name holds letters'],
  [around('A: @@Y(ID)'), 'It may start with one "@"'],
  [around('sayso\n: x'), 'Expected a name here, not ":"'],
  [around('nono X'), 'A "nono" needs two actions on one line'],
  ['Shop\nwho A\n', 'The protocol needs "what" and "do"'],
];

test('what only they read, we refuse with its cause', () => {
  const theirs = readByAuthors(REFUSED.map(([text]) => text));
  for (const [index, [text, cause]] of REFUSED.entries()) {
    const messages = analyse(text)
      .findings.filter(({ code }) => code === 'syntax')
      .map(({ message }) => message);
    expect
      .soft({ text, isRead: theirs[index] !== null, message: messages[0] })
      .toEqual({ text, isRead: true, message: expect.stringContaining(cause) });
  }
});

test('a comment ends a line of a nono for us, and joins it to the next line for them', () => {
  const text = around('nono\nX Y # why\nV W');
  expect(theirReading(readByAuthors([text])[0]).blocks.at(-1)).toEqual({ conflicts: [['X', 'Y', 'V', 'W']] });
  expect(ourReading(text).blocks.at(-1).conflicts.map(String)).toEqual(['X,Y', 'V,W']);
});
