// Finds the requirements among the comments. The lexer sees each as one comment, so that a file's layout is the same
// with and without them. Here that comment is split into tokens for the parser.
import type { IToken } from 'chevrotain';
import { replace } from '../finding';
import { nearest } from '../spelling';
import type { LangshawLexer } from './lexer';
import type { Line, RequirementLine } from './lines';
import { isQuantifier } from './quantifiers';
import { REQUIREMENT_WORDS, isKind, REQUIREMENT_MARK, tokenSpan } from './tokens';
import { startsType, typeTokens } from './type-lines';

type Problem = NonNullable<RequirementLine['problem']>;

/** "#@", and slips such as "# @" and "//@". */
const MARK = /^(?:#|\/\/)[ \t]*@/;
const FIRST_WORDS = ['possible', 'never', 'always', 'optional'];
const FORMS =
  '"possible …", "never …", "always …", "Action only after …", "Role sees …", "Role never sees …", "optional …" or "type name: …"';

/** Sets `requirement` on each line that has one. `parse` returns the parser's objection to the tokens of a requirement. */
export function findRequirementLines(
  lines: Line[],
  lexer: LangshawLexer,
  parse: (requirement: RequirementLine) => Problem | undefined,
): void {
  let previous: IToken | undefined;
  for (const line of lines) {
    const written = line.comment && MARK.exec(line.comment.image)?.[0];
    if (!line.comment || !written) continue;
    const mark = lexer.createToken(REQUIREMENT_MARK, line.comment, written);
    const { tokens: words, hidden } = lexer.tokenizeWithin(line.comment, written.length);
    const form = keywordsOfForm(words);
    const isType = startsType(mark, words);
    const tokens = isType ? typeTokens(words, line.comment, lexer) : withKeywords(words, form, lexer);
    const span = tokens.length > 0 ? tokenSpan(tokens[0], tokens.at(-1)) : tokenSpan(mark);
    const requirement: RequirementLine = { ...span, mark, tokens, comment: hidden.at(0) };
    const syntaxProblem = isType || form.length > 0 ? parse(requirement) : noForm(requirement);
    const isAlone = line.tokens.length === 0 && previous?.startLine !== mark.startLine;
    const slip = misplacement(mark, isAlone);
    // A comment that only starts a bit like a requirement is just a comment.
    if (slip && syntaxProblem && (written !== REQUIREMENT_MARK || line.tokens.length > 0)) continue;
    line.requirement = { ...requirement, problem: slip ?? syntaxProblem };
    previous = mark;
  }
}

/** Turns the names at the places in `form` into keywords, and each "not" that has an operand. */
export function withKeywords(words: IToken[], form: number[], lexer: LangshawLexer): IToken[] {
  const lastKeyword = form.at(-1) ?? -1;
  const expressionStart = ['sees', 'optional'].includes(words[lastKeyword]?.image) ? Infinity : lastKeyword + 1;
  const isNegation = (index: number): boolean =>
    index >= expressionStart && words[index].image === 'not' && isKind(words[index + 1], 'NAME', '(');
  return words.map((word, index) =>
    form.includes(index) || isNegation(index) ? lexer.createToken(word.image, word, word.image) : word,
  );
}

/** The places of the keywords that say which form it has. A name may be such a word too, so the order of these tests matters. */
function keywordsOfForm(words: IToken[]): number[] {
  const [first, second, third] = words.slice(0, 3).map(({ image }) => image);
  const startsWithKeyword = FIRST_WORDS.includes(first);
  if (second === 'only' && third === 'after') return isQuantifier(words[3], words[4]) ? [1, 2, 3] : [1, 2];
  if (second === 'never' && third === 'sees') return [1, 2];
  if (second === 'sees' && (!startsWithKeyword || isKind(words[2], 'NAME'))) return [1];
  return startsWithKeyword ? [0] : [];
}

function noForm(requirement: RequirementLine): Problem {
  const { tokens, offset, end } = requirement;
  const message = `A line that starts with "#@" is a requirement, and must have one of the forms ${FORMS}.`;
  const respellings = tokens.slice(0, 3).flatMap((token) => {
    const meant = token.image === 'type' ? undefined : nearest(token.image, REQUIREMENT_WORDS);
    return meant ? [{ title: `Change to "${meant}"`, edits: [replace(tokenSpan(token), meant)] }] : [];
  });
  const asComment = { title: 'Make it a plain comment', edits: [replace(tokenSpan(requirement.mark), '#')] };
  return { message, span: { offset, end }, fixes: () => [...respellings, asComment] };
}

function misplacement(mark: IToken, isAlone: boolean): Problem | undefined {
  const span = tokenSpan(mark);
  if (!isAlone) return { message: 'A requirement needs a line of its own. Here it is only a comment.', span };
  if (mark.image === REQUIREMENT_MARK) return undefined;
  return {
    message: `A requirement starts with "#@". With "${mark.image}" it is only a comment.`,
    span,
    fixes: () => [{ title: 'Change to "#@"', edits: [replace(span, REQUIREMENT_MARK)] }],
  };
}
