// Langium's parser, with recovery by items. A text that does not parse is tried one item at a time, each by the
// grammar, and then parsed without the broken ones. docs/architecture.md says why Chevrotain's recovery is off.
import { type Failure, listOf } from '@langshaw/core';
import type { IRecognitionException, IToken } from 'chevrotain';
import { type AstNode, createParser, type LangiumCoreServices, LangiumParser, type ParseResult } from 'langium';
import type { Finding, Span } from '../finding';
import type * as ast from '../generated/ast';
import { CONTROL, controlCharacters, isInProse } from './control-characters';
import { AFTER_TYPE, describeStrayInList } from './error-messages';
import { type LineStructure, findSections, type Section } from './layout';
import type { LangshawLexer } from './lexer';
import { type Line, lineAt, lineEndOf, linesOf, type RequirementLine } from './lines';
import type { Mistake } from './mistake';
import { explainMistake } from './near-misses';
import { markQuantifiers } from './quantifiers';
import { MAX_NESTING, refuseNesting, refuseText, refuseTokens } from './refusals';
import { findRequirementLines, withKeywords } from './requirement-lines';
import { canonical, isKind, REQUIREMENT_MARK, SECTION_WORDS, type SectionWord, tokenSpan } from './tokens';
import { isTypeLine } from './type-lines';

/** What is known of a text beside its syntax tree. */
export interface Syntax {
  lines: Line[];
  title?: Span;
  sections: Section[];
  /** In the order of the text. The tree has those with no `problem`. */
  requirements: RequirementLine[];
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
    const result = this.parseByItems<T>(text);
    const { syntax } = result;
    const controls = controlCharacters(text, syntax.lines).filter(
      ({ line, finding }) => !isInProse(line, finding.span),
    );
    if (controls.length === 0) return result;
    // Such a character may have split any name, and it explains whatever else is wrong with its line.
    const spoilt = new Set(controls.map(({ line }) => line));
    const others = syntax.problems.filter(({ span }) => !spoilt.has(lineAt(syntax.lines, span.offset)));
    const problems = [...controls.map(({ finding }) => finding), ...others];
    return { ...result, syntax: { ...syntax, problems, doubtfulSections: new Set(SECTION_WORDS) } };
  }

  /** Reads a question of `find`, by the grammar of a requirement. Its references lead nowhere. */
  parseExpression(text: string): ast.Expression | Failure {
    const words = this.lexer.tokenize(text).tokens.filter((token) => !isKind(token, 'EOL'));
    if (words.length === 0) return { problem: 'Ask for actions or attributes, joined by "and", "or" and "not".' };
    if (refuseNesting(words)) return { problem: `The question is nested more than ${MAX_NESTING} deep.` };
    const start = [REQUIREMENT_MARK, 'possible'].map((kind) => this.lexer.createToken(kind, words[0], ''));
    const tokens = this.ended([...start, ...withKeywords(words, [], this.lexer)]);
    const { value, parserErrors } = this.parseTokens<ast.Document>(text, tokens);
    return parserErrors.length > 0
      ? { problem: parserErrors[0].message }
      : (value.requirements[0] as ast.Possible).expression;
  }

  private parseByItems<T extends AstNode>(text: string): LangshawParseResult<T> {
    const unreadable = refuseText(text);
    if (unreadable) return this.refuse(text, [], unreadable);
    const lines = linesOf(text, this.lexer.tokenize(text));
    findRequirementLines(lines, this.lexer, (requirement) => this.problemIn(text, requirement));
    const tokenLines = lines.map(({ tokens }) => tokens).filter(({ length }) => length > 0);
    const foreign = refuseTokens(tokenLines);
    if (foreign) return this.refuse(text, lines, foreign);

    const fits = (word: SectionWord, item: IToken[]): boolean =>
      !refuseNesting(item) && !this.errorIn(text, word, item);
    const layout = findSections(tokenLines, fits, lineEndOf(text));
    const tooDeep = layout.sections.flatMap(({ items }) => items).find((item) => refuseNesting(item));
    if (tooDeep) return this.refuse(text, lines, refuseNesting(tooDeep) as Finding);

    const { titleLine, sections, problems } = layout;
    for (const { word, items } of sections)
      if (word === 'do') for (const item of items) markQuantifiers(item, this.lexer);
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

  /** The title, each section word as it is meant, and each item and requirement that is not known to be broken. */
  private tokensOf(text: string, { titleLine, sections }: LineStructure, syntax: Syntax): IToken[] {
    const { lexer } = this;
    const { title, brokenItems } = syntax;
    const tokens: IToken[] = [];
    const add = (more: IToken[]): void => more.forEach((token) => tokens.push(token));
    const requirements = syntax.requirements.filter(({ problem }) => !problem).reverse();
    const hasRequirementBefore = (offset: number): boolean => (requirements.at(-1)?.offset ?? Infinity) < offset;
    // One that stands inside an item of several lines goes after that item.
    const addRequirementsBefore = (offset: number): void => {
      while (hasRequirementBefore(offset)) {
        const { mark, tokens: words } = requirements.pop() as RequirementLine;
        add(this.ended([mark, ...words]));
      }
    };
    if (title && titleLine) {
      addRequirementsBefore(title.offset);
      const name = text.slice(title.offset, title.end).replace(CONTROL, (control) => ' '.repeat(control.length));
      tokens.push(lexer.createToken('TITLE', titleLine[0], name));
    }
    for (const { word, header, items } of sections) {
      if (!word) continue;
      const keyword = lexer.createToken(word, header[0] ?? items[0][0], header[0]?.image ?? '');
      const opening = [keyword, header[1] ?? lexer.createToken(':', lexer.createEndAfter(keyword), '')];
      const legalItems = items.filter((item) => !brokenItems.has(item));
      addRequirementsBefore(keyword.startOffset);
      const startsWithItem = legalItems.length > 0 && !hasRequirementBefore(legalItems[0][0].startOffset);
      add(startsWithItem ? opening : this.ended(opening));
      for (const item of legalItems) {
        addRequirementsBefore(item[0].startOffset);
        add(this.ended(item));
      }
    }
    addRequirementsBefore(Infinity);
    return tokens;
  }

  private ended(tokens: IToken[]): IToken[] {
    return [...tokens, this.lexer.createEndAfter(tokens[tokens.length - 1])];
  }

  private problemIn(text: string, line: RequirementLine): RequirementLine['problem'] {
    const { mark, tokens } = line;
    const tooDeep = refuseNesting(tokens);
    if (tooDeep) return { message: tooDeep.message, span: tooDeep.span };
    const error = this.parseTokens(text, this.ended([mark, ...tokens])).parserErrors.at(0);
    const place = error?.token.image ? error.token : tokens[tokens.length - 1];
    if (!error) return undefined;
    const isPastType = isTypeLine(line) && error.context.ruleStack.at(-1)?.startsWith('RequirementLine');
    if (isPastType) return { message: AFTER_TYPE, span: tokenSpan(place) };
    const isList = tokens.some((token) => isKind(token, 'sees'));
    const afterList = isList ? describeStrayInList(place, tokens[tokens.indexOf(place) - 1]) : undefined;
    return { message: afterList ?? error.message, span: tokenSpan(place) };
  }

  /** The parser's first objection to the tokens as the one item of a section. */
  private errorIn(text: string, word: SectionWord, item: IToken[]): IRecognitionException | undefined {
    if (word === 'do') markQuantifiers(item, this.lexer);
    const header = [word, ':'].map((kind) => this.lexer.createToken(kind, item[0], ''));
    return this.parseTokens(text, this.ended([...header, ...item])).parserErrors.at(0);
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
    requirements: lines.flatMap(({ requirement }) => requirement ?? []),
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
