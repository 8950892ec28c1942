// The usual causes of a parser error, each with its message and its fix. The parser alone decides that an item is
// wrong and where. A near miss only looks at that place, to say what was meant.
import { clip } from '@langshaw/core';
import type { IRecognitionException, IToken } from 'chevrotain';
import { insert, NO_COMPOSITION, replace, type Edit } from '../finding';
import { codePointOf, isInvisible } from '../spelling';
import { gluedKeyword, keywordAsName } from './authors-forms';
import { ruleOf } from './error-messages';
import { STRAY } from './lexer';
import { type ErrorSite, type Mistake, mistake } from './mistake';
import { wrongQuantifier } from './quantifiers';
import {
  depthOf,
  endOf,
  isKind,
  isSectionWord,
  kindOf,
  RESERVED_WORDS,
  type SectionWord,
  tokenSpan,
  WHAT_A_NAME_HOLDS,
} from './tokens';
import { typeInAction } from './type-lines';

type NearMiss = (stop: ErrorSite) => Mistake | undefined;

/** The first that applies wins. */
const NEAR_MISSES: NearMiss[] = [
  splitName,
  wrongArrow,
  wrongRanking,
  lookalikeMark,
  strayCharacter,
  misplacedSectionWord,
  keywordAsName,
  gluedKeyword,
  typeInAction,
  missingColon,
  missingParentheses,
  wrongQuantifier,
  unbalancedParenthesis,
  wrongConflict,
  wordBeforeName,
  wrongSeparator,
];

const LOOKALIKE_MARKS: Record<string, string> = {
  '(': '[{（',
  ')': ']}）',
  ',': ';，、',
  ':': '：=',
  '>': '≻＞›»',
  or: '|∨',
  and: '&∧',
};
const WRONG_ARROW = /^(?:(?:[-=–—!][-=/\\!|]{0,3}|\/-?)?>|[→⇒⇏⟶])/;

/** One message for an item of the section `word` that the parser has rejected. */
export function explainMistake(text: string, word: SectionWord, item: IToken[], error: IRecognitionException): Mistake {
  const index = item.includes(error.token) ? item.indexOf(error.token) : item.length;
  const rule = ruleOf(error.context.ruleStack.at(-1) ?? '');
  const previous = item[Math.max(0, index - 1)];
  const stop: ErrorSite = { text, word, rule, item, rest: item.slice(index), actual: item.at(index), previous };
  for (const nearMiss of NEAR_MISSES) {
    const found = nearMiss(stop);
    if (found) return found;
  }
  const lostName = index === 0 || !isKind(previous, 'NAME', ')', 'key');
  return { code: 'syntax', message: error.message, span: tokenSpan(stop.actual ?? previous), lostName };
}

function removalOf(token: IToken, previous: IToken): Edit {
  return replace({ offset: previous === token ? token.startOffset : endOf(previous), end: endOf(token) }, '');
}

function markMeantBy({ image }: IToken): string | undefined {
  return Object.keys(LOOKALIKE_MARKS).find((mark) => LOOKALIKE_MARKS[mark].includes(image));
}

/** An invisible space has cut a name in two. */
function splitName({ text, actual, previous }: ErrorSite): Mistake | undefined {
  if (!actual || !isKind(actual, 'NAME') || !isKind(previous, 'NAME')) return undefined;
  const gap = { offset: endOf(previous), end: actual.startOffset };
  const hidden = [...text.slice(gap.offset, gap.end)];
  if (hidden.length === 0 || !hidden.every(isInvisible)) return undefined;
  const message = `There is an invisible ${codePointOf(hidden[0])} after "${clip(previous.image)}", which splits the name.`;
  return { ...mistake(message, tokenSpan(previous, actual), 'Remove it', replace(gap, '')), lostName: true };
}

function wrongArrow({ text, word, rule, actual }: ErrorSite): Mistake | undefined {
  if (!actual) return undefined;
  const offset = actual.startOffset;
  const arrow = isKind(actual, 'ARROW') ? actual.image : WRONG_ARROW.exec(text.slice(offset, offset + 5))?.[0];
  if (arrow === undefined) return undefined;
  const span = { offset, end: offset + arrow.length };
  if (word === 'nono')
    return mistake('A "nono" lists actions with no arrow. A one-way conflict goes under "nogo".', span);
  if (rule === 'Nogo' && !isKind(actual, 'ARROW')) {
    return mistake(`The arrow of a "nogo" is "-/>", not "${arrow}".`, span, 'Change to "-/>"', replace(span, '-/>'));
  }
  if (rule !== 'Performance' || arrow === '>') return undefined;
  const advice = 'Write "Role: Action(…)", and the compiler finds who must hear of it.';
  return mistake(`An action has a performer and no receiver. ${advice}`, span);
}

function wrongRanking({ word, item, rest, actual, previous }: ErrorSite): Mistake | undefined {
  const colon = item.findIndex((token) => isKind(token, ':'));
  if (word !== 'sayso' || !actual || !isKind(previous, 'NAME') || colon <= item.length - rest.length) return undefined;
  const head = item.slice(0, colon);
  const roles = head.filter((token) => isKind(token, 'NAME')).map(({ image }) => image);
  if (roles.length < 2 || isInvisible(actual.image)) return undefined;
  const ranking = ('<≺＜‹«'.includes(actual.image) ? roles.reverse() : roles).join(' > ');
  const message = `A ranking puts ">" between roles, highest first: "${clip(ranking)}".`;
  return mistake(
    message,
    tokenSpan(actual),
    `Change to "${clip(ranking)}"`,
    replace(tokenSpan(head[0], head.at(-1)), ranking),
  );
}

function lookalikeMark({ item, rest, actual }: ErrorSite): Mistake | undefined {
  const meant = actual && isKind(actual, STRAY) ? markMeantBy(actual) : undefined;
  if (!actual || meant === undefined) return undefined;
  if (meant === '(' || meant === ')') {
    const brackets = item.filter((token) => ['(', ')'].includes(markMeantBy(token) ?? ''));
    const edits = brackets.map((bracket) => replace(tokenSpan(bracket), markMeantBy(bracket) ?? ''));
    const message = `Langshaw uses round parentheses, "(" and ")", not "${actual.image}".`;
    return mistake(message, tokenSpan(actual), 'Use round parentheses', ...edits);
  }
  const last = rest[1]?.image === actual.image ? rest[1] : actual;
  const edit = replace(tokenSpan(actual, last), RESERVED_WORDS.has(meant) ? ` ${meant} ` : meant);
  return mistake(`Write "${meant}" here, not "${actual.image}".`, tokenSpan(actual), `Change to "${meant}"`, edit);
}

function strayCharacter({ rule, actual, previous, rest }: ErrorSite): Mistake | undefined {
  const isForArrow = rule === 'Nogo' && actual?.image === '-' && isKind(previous, 'NAME');
  if (!actual || !isKind(actual, STRAY) || isForArrow) return undefined;
  const { image } = actual;
  const shown = /[\p{C}\p{M}]/u.test(image) ? `The character ${codePointOf(image)}` : `"${image}"`;
  const hint = image === '/' ? 'A comment starts with "#" or "//".' : WHAT_A_NAME_HOLDS;
  const span = tokenSpan(actual);
  const splitsName = isKind(rest[1], 'NAME') && rest[1].startOffset === span.end;
  return {
    ...mistake(`${shown} has no meaning here. ${hint}`, span, 'Remove it', replace(span, '')),
    lostName: splitsName,
  };
}

function misplacedSectionWord({ actual }: ErrorSite): Mistake | undefined {
  if (!actual || !isSectionWord(kindOf(actual))) return undefined;
  const message = `"${actual.image}" starts a section, so it must stand first on a line and cannot be a name.`;
  return mistake(message, tokenSpan(actual));
}

function missingColon({ rule, item, rest, actual, previous }: ErrorSite): Mistake | undefined {
  const isBeforeColon = !item.slice(0, item.length - rest.length).some((token) => isKind(token, ':'));
  if ((rule !== 'Performance' && rule !== 'Sayso') || !isBeforeColon || !isKind(previous, 'NAME')) return undefined;
  const role = clip(previous.image);
  if (rule === 'Performance' && isKind(actual, '(')) {
    return mistake(
      `Say who performs ${role}: start the line with a role and a colon. If ${role} is a protocol, copy its actions here. ${NO_COMPOSITION}`,
      tokenSpan(previous),
    );
  }
  if (rule === 'Performance' && actual && isKind(actual, ',', '>')) {
    return mistake('An action has one performer. Rankings of roles go under "sayso".', tokenSpan(actual));
  }
  if (actual && !isKind(actual, 'NAME')) return undefined;
  const place = rule === 'Sayso' ? `${role}, then the attributes that it has sayso over` : `the role ${role}`;
  return mistake(`Put a colon after ${place}.`, tokenSpan(previous), 'Insert a colon', insert(endOf(previous), ':'));
}

function missingParentheses({ word, rule, item, rest, actual, previous }: ErrorSite): Mistake | undefined {
  if (word === 'sayso' && isKind(actual, '(')) {
    return mistake('This looks like an action. Actions go under "do".', tokenSpan(previous));
  }
  const isOutside = depthOf(item.slice(0, item.length - rest.length)) === 0;
  if (rule !== 'Action' || !isOutside || !isKind(previous, 'NAME')) return undefined;
  const isClosed = isKind(
    rest.find((token) => isKind(token, '(', ')')),
    ')',
  );
  if (isClosed && !isKind(actual, 'NAME')) {
    // With nothing between them, the action's name and its first attribute read as one name.
    const message = 'A "(" is missing. Put it between the name of the action and its first attribute.';
    return { ...mistake(message, tokenSpan(previous)), lostName: true };
  }
  const end = endOf(previous);
  const isListed = actual && isKind(actual, 'NAME') && !isKind(rest[1], '(');
  const edits = isListed ? [replace({ offset: end, end: actual.startOffset }, '(')] : [insert(end, '()')];
  if (isListed && !isClosed) edits.push(insert(endOf(rest[rest.length - 1]), ')'));
  const name = clip(previous.image);
  const message = `${name} needs its attributes in parentheses, as in "${name}(ID)".`;
  return mistake(message, tokenSpan(previous), 'Insert the parentheses', ...edits);
}

function unbalancedParenthesis({ item, rest, actual, previous }: ErrorSite): Mistake | undefined {
  const open: IToken[] = [];
  for (const token of item.slice(0, item.length - rest.length)) {
    if (isKind(token, '(')) open.push(token);
    else if (isKind(token, ')')) open.pop();
  }
  const innermost = open.at(-1);
  if (!innermost) {
    if (!actual || !isKind(actual, ')')) return undefined;
    return mistake('This ")" closes nothing.', tokenSpan(actual), 'Remove it', replace(tokenSpan(actual), ''));
  }
  // A name with a parenthesis after it is the next action.
  const startsAction = isKind(actual, '(') || (isKind(actual, 'NAME') && isKind(rest[1], '('));
  if ((actual && !startsAction) || isKind(previous, 'and', 'or')) return undefined;
  const message = 'This "(" is never closed. Add ")" after its last name.';
  return mistake(message, tokenSpan(innermost), 'Insert ")"', insert(endOf(previous), ')'));
}

function wrongConflict({ word, rule, item, actual, previous }: ErrorSite): Mistake | undefined {
  if (word === 'nono' && actual && isKind(actual, 'and', 'or')) {
    const message = `A "nono" lists its actions with spaces between, not "${actual.image}".`;
    return mistake(message, tokenSpan(actual), `Remove "${actual.image}"`, removalOf(actual, previous));
  }
  if (rule === 'Nono' && item.filter((token) => !isKind(token, ',')).length === 1) {
    const message = `A "nono" needs two actions on one line. Add the one that conflicts with ${clip(item[0].image)}.`;
    return mistake(message, tokenSpan(item[0]));
  }
  if (word !== 'nogo' || !isKind(previous, 'NAME')) return undefined;
  if (rule !== 'Nogo') {
    return (
      actual && mistake('A "nogo" holds one pair of actions. Put each further pair on its own line.', tokenSpan(actual))
    );
  }
  const source = clip(previous.image);
  if (actual && isKind(actual, 'NAME')) {
    const message = `Put "-/>" between ${source} and ${clip(actual.image)}.`;
    return mistake(message, tokenSpan(actual), 'Insert "-/>"', insert(endOf(previous), ' -/>'));
  }
  const message = `Each "nogo" is one action, "-/>" and the action that it rules out, as in "${source} -/> Other".`;
  return mistake(message, tokenSpan(previous));
}

/** Words that other languages put before a name. */
function wordBeforeName({ word, actual, previous }: ErrorSite): Mistake | undefined {
  if ((word !== 'what' && word !== 'do') || !actual || !isKind(actual, 'NAME')) return undefined;
  const { image } = previous;
  const span = tokenSpan(previous);
  const removal = replace({ offset: span.offset, end: actual.startOffset }, '');
  if (['in', 'out', 'nil'].includes(image)) {
    const message = `"${image}" is a BSPL adornment. In Langshaw, sayso says who binds an attribute.`;
    return mistake(message, span, `Remove "${image}"`, removal);
  }
  if (image === 'not')
    return mistake('A protocol cannot say "not". To rule an action out, use "nono" or "nogo".', span);
  return undefined;
}

function wrongSeparator({ word, actual, previous }: ErrorSite): Mistake | undefined {
  if (!actual || !isKind(previous, 'NAME', 'key', ')') || actual === previous) return undefined;
  const span = tokenSpan(actual);
  const listsNames = word === 'who' || word === 'sayso';
  if (listsNames && isKind(actual, 'and')) {
    const edit = replace(removalOf(actual, previous), ',');
    return mistake('Separate these names with a comma, not "and".', span, 'Change to a comma', edit);
  }
  if (listsNames && isKind(actual, 'key')) return mistake('Mark a key under "what" or in an action, not here.', span);
  if (!isKind(actual, 'NAME')) return undefined;
  const lower = actual.image.toLowerCase();
  if (RESERVED_WORDS.has(lower) && !isSectionWord(lower)) {
    return mistake(`Write "${lower}" in lower case.`, span, `Change to "${lower}"`, replace(span, lower));
  }
  const message = `Put a comma between "${clip(previous.image)}" and "${clip(actual.image)}". A name cannot hold a space.`;
  return mistake(message, span, 'Insert a comma', insert(endOf(previous), ','));
}
