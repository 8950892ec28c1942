// What the grammar allows next in a requirement, for completion.
import type { IToken } from 'chevrotain';
import { AstUtils, GrammarAST } from 'langium';
import { findNextFeatures, type NextFeature } from 'langium/lsp';
import { LangshawGrammar } from '../generated/grammar';
import type { Source } from '../model/source';
import { canonical, REQUIREMENT_MARK } from '../syntax/tokens';

/** `before` are the tokens between the "#@" and the cursor. */
export function requirementFeatures({ symbols }: Source, before: IToken[]): NextFeature[] {
  const keywords = AstUtils.streamAllContents(LangshawGrammar()).filter(GrammarAST.isKeyword);
  const marks = keywords.filter(({ value }) => value === REQUIREMENT_MARK).toArray();
  const first = canonical(before.at(0)?.image ?? '');
  // To the grammar any first word may be a name. We know which are.
  const fitsFirstWord = ({ feature }: NextFeature): boolean => {
    const rule = AstUtils.getContainerOfType(feature, GrammarAST.isParserRule)?.name;
    if (rule === 'Sees' || rule === 'NeverSees') return symbols.declarationOf(first, 'role') !== undefined;
    if (rule === 'OnlyAfter') return symbols.actions.has(first);
    return !(GrammarAST.isKeyword(feature) && feature.value === 'not' && before.at(2)?.image === 'after');
  };
  // Until its colon is typed, the first word of a type is a name.
  const isType = first === 'type' && symbols.named(first).length + symbols.named(first, 'role').length === 0;
  const tokens = isType ? before.with(0, { ...before[0], tokenType: { name: first } }) : before;
  const features = findNextFeatures([marks.map((feature) => ({ feature }))], tokens);
  return before.length === 0 ? features : features.filter(fitsFirstWord);
}
