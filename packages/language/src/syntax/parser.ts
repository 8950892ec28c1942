// Langium's parser, with recovery by items. A text that does not parse is tried one item at a time, each by the
// grammar, and then parsed without the broken ones. docs/architecture.md says why Chevrotain's recovery is off.
import { listOf } from '@langshaw/core';
import type { IRecognitionException, IToken } from 'chevrotain';
import { type AstNode, createParser, type LangiumCoreServices, LangiumParser, type ParseResult } from 'langium';
import type { Finding, Span } from '../finding';
import { type LineStructure, findSections, type Section } from './layout';
import type { LangshawLexer } from './lexer';
import { type Line, lineEndOf, linesOf } from './lines';
import { explainMistake, type Mistake } from './near-misses';
import { refuseNesting, refuseText, refuseTokens } from './refusals';
import { canonical, isKind, SECTION_WORDS, type SectionWord, tokenSpan } from './tokens';

/** What is known of a text beside its syntax tree. */
export interface Syntax {
  lines: Line[];
  title?: Span;
  sections: Section[];
  /** One for each mistake. */
  problems: Finding[];
  /** The items that the tree lacks. */
  brokenItems: Set<IToken[]>;
  /** The words of the broken items. What seems to be missing may be declared there. */
  doubtfulNames: Set<string>;
  /** The sections that are missing, or have lost a name, so that anything may be declared there. */
  doubtfulSections: Set<SectionWord>;
}

export interface LangshawParseResult<T = AstNode> extends ParseResult<T> {
  syntax: Syntax;
}

export function createLangshawParser(services: LangiumCoreServices): LangshawParser {
  const parser = createParser(services.Grammar, new LangshawParser(services), services.parser.Lexer.definition);
  parser.finalize();
  return parser;
}

export class LangshawParser extends LangiumParser {
  declare protected readonly lexer: LangshawLexer;

  /** Never fails. The tree holds each item that is legal, and `syntax.problems` explains the others. */
  override parse<T extends AstNode = AstNode>(text: string): LangshawParseResult<T> {
    const unreadable = refuseText(text);
    if (unreadable) return this.refuse(text, [], unreadable);
    const lines = linesOf(text, this.lexer.tokenize(text));
    const tokenLines = lines.map(({ tokens }) => tokens).filter(({ length }) => length > 0);
    const foreign = refuseTokens(tokenLines);
    if (foreign) return this.refuse(text, lines, foreign);

    const fits = (word: SectionWord, item: IToken[]): boolean =>
      !refuseNesting(item) && !this.errorIn(text, word, item);
    const layout = findSections(tokenLines, fits, lineEndOf(text));
    const tooDeep = layout.sections.flatMap(({ items }) => items).find((item) => refuseNesting(item));
    if (tooDeep) return this.refuse(text, lines, refuseNesting(tooDeep) as Finding);

    const { titleLine, sections, problems } = layout;
    const title = titleLine && tokenSpan(titleLine[0], titleLine.at(-1));
    const syntax = { ...emptySyntax(lines), title, sections, problems };
    const hasStrayLines = sections.some(({ word }) => !word);
    const whole = hasStrayLines ? undefined : this.parseTokens<T>(text, this.tokensOf(text, layout, syntax));
    if (whole?.parserErrors.length === 0) return { ...whole, syntax };
    for (const section of sections) this.findBrokenItems(text, section, syntax);
    return { ...this.parseTokens<T>(text, this.tokensOf(text, layout, syntax)), syntax };
  }

  private refuse<T extends AstNode>(text: string, lines: Line[], problem: Finding): LangshawParseResult<T> {
    const syntax = { ...emptySyntax(lines), problems: [problem], doubtfulSections: new Set(SECTION_WORDS) };
    return { ...this.parseTokens<T>(text, []), syntax };
  }

  private parseTokens<T extends AstNode>(text: string, tokens: IToken[]): ParseResult<T> {
    return this.lexer.withTokens(tokens, () => super.parse<T>(text));
  }

  /** The title, each section word as it is meant, and each item that is not known to be broken, with its EOL. */
  private tokensOf(text: string, { titleLine, sections }: LineStructure, { title, brokenItems }: Syntax): IToken[] {
    const { lexer } = this;
    const tokens: IToken[] = [];
    if (title && titleLine) tokens.push(lexer.createToken('TITLE', titleLine[0], text.slice(title.offset, title.end)));
    for (const { word, header, items } of sections) {
      if (!word) continue;
      const keyword = lexer.createToken(word, header[0] ?? items[0][0], header[0]?.image ?? '');
      const legalItems = items.filter((item) => !brokenItems.has(item));
      tokens.push(keyword, header[1] ?? lexer.createToken(':', lexer.createEndAfter(keyword), ''));
      if (legalItems.length === 0) tokens.push(lexer.createEndAfter(header[1] ?? keyword));
      for (const item of legalItems) {
        for (const token of item) tokens.push(token);
        tokens.push(lexer.createEndAfter(item[item.length - 1]));
      }
    }
    return tokens;
  }

  /** The parser's first objection to the tokens as the one item of a section. */
  private errorIn(text: string, word: SectionWord, item: IToken[]): IRecognitionException | undefined {
    const header = [word, ':'].map((kind) => this.lexer.createToken(kind, item[0], ''));
    const tokens = [...header, ...item, this.lexer.createEndAfter(item[item.length - 1])];
    return this.parseTokens(text, tokens).parserErrors.at(0);
  }

  private findBrokenItems(text: string, { word, items }: Section, syntax: Syntax): void {
    for (const [index, item] of items.entries()) {
      const error = word && this.errorIn(text, word, item);
      if (word && !error) continue;
      syntax.brokenItems.add(item);
      for (const { image } of item) syntax.doubtfulNames.add(canonical(image));
      if (!word || !error) {
        if (index === 0) syntax.problems.push(outsideAnySection(item));
        continue;
      }
      const mistake = explainMistake(text, word, item, error);
      if (mistake.lostName) syntax.doubtfulSections.add(word);
      // A role with its actions on the next line is one mistake, which the message for that line names.
      const isRoleAlone = word === 'do' && item.length === 2 && isKind(items[index + 1]?.[1], '(');
      if (!isRoleAlone) syntax.problems.push(mistake);
    }
  }
}

function emptySyntax(lines: Line[]): Syntax {
  return {
    lines,
    sections: [],
    problems: [],
    brokenItems: new Set(),
    doubtfulNames: new Set(),
    doubtfulSections: new Set(),
  };
}

function outsideAnySection([first]: IToken[]): Mistake {
  const message = `This line is in no section. The name takes one line, and a section starts with ${listOf(SECTION_WORDS, 'or')}.`;
  return { code: 'syntax', message, span: tokenSpan(first) };
}
