// Near misses that the grammar of Langshaw's authors accepts. docs/language.md lists them.
import { insert } from '../finding';
import { type ErrorSite, type Mistake, mistake } from './mistake';
import { isKind, SECTION_WORDS, tokenSpan } from './tokens';

/** Their grammar does not reserve these words. One that has an operand is more likely meant as a keyword. */
export function keywordAsName({ word, item, rest, actual }: ErrorSite): Mistake | undefined {
  if (!actual || !isKind(actual, 'key', 'and', 'or')) return undefined;
  const followsOperand = word !== 'nono' && isKind(item[item.length - rest.length - 1], 'NAME', ')');
  const isMeantAsName = isKind(rest[1], ':') || (!followsOperand && !isKind(rest[1], 'NAME'));
  if (!isMeantAsName) return undefined;
  return { ...mistake(`"${actual.image}" is a keyword, so it cannot be a name.`, tokenSpan(actual)), lostName: true };
}

/** Their grammar needs no space after a keyword, as in "whoBuyer" and "Ship orRefuse". */
export function gluedKeyword({ word, item, actual, previous }: ErrorSite): Mistake | undefined {
  const suspects = [
    { token: previous === item[0] ? previous : undefined, keywords: SECTION_WORDS },
    { token: word === 'what' ? actual : undefined, keywords: ['or'] },
  ];
  for (const { token, keywords } of suspects) {
    const keyword = keywords.find(
      (one) => token?.image.startsWith(one) && /^\p{Lu}/u.test(token.image.slice(one.length)),
    );
    if (!token || !keyword) continue;
    const edit = insert(token.startOffset + keyword.length, ' ');
    const message = `Put a space after "${keyword}". Without one, it is the start of a name.`;
    return { ...mistake(message, tokenSpan(token), 'Insert a space', edit), lostName: true };
  }
  return undefined;
}
