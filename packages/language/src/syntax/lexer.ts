// Langium's lexer, built from the grammar's terminals, with the few changes that reading by lines needs.
import { type IToken, Lexer, type TokenType } from 'chevrotain';
import { DefaultLexer, DefaultTokenBuilder, type Grammar, type GrammarAST, type LexerResult } from 'langium';
import { CONTROL } from './control-characters';
import { CONTEXTUAL_WORDS, REQUIREMENT_MARK, TYPE_MARKS } from './tokens';

/** The kind of a character that no terminal matches. No rule accepts it, so the parser reports it in its place. */
export const STRAY = 'STRAY';

export class LangshawTokenBuilder extends DefaultTokenBuilder {
  override buildTokens(grammar: Grammar): TokenType[] {
    const stray = { name: STRAY, PATTERN: this.regexPatternFunction(/[^]/u), LINE_BREAKS: false };
    const control = {
      name: 'CONTROL',
      PATTERN: this.regexPatternFunction(new RegExp(CONTROL.source)),
      LINE_BREAKS: false,
      GROUP: Lexer.SKIPPED,
    };
    const tokens = super.buildTokens(grammar) as TokenType[];
    const named = (kind: string): TokenType[] => tokens.filter(({ name }) => name === kind);
    const isLate = ({ name }: TokenType): boolean =>
      ['TITLE', REQUIREMENT_MARK, ...TYPE_MARKS].includes(name) || CONTEXTUAL_WORDS.has(name);
    const others = tokens.filter((token) => token.name !== 'SPACE' && !isLate(token));
    // Kinds are tried in this order, and SPACE is the most common. STRAY matches anything, so the lexer never reaches
    // the kinds after it. Those depend on the place in a line, and we make their tokens ourselves.
    return [...named('SPACE'), ...others, control, stray, ...tokens.filter(isLate)];
  }

  /** A name may start with a keyword, as "document" does. */
  protected override findLongerAlt(keyword: GrammarAST.Keyword, terminals: TokenType[]): TokenType[] {
    return /^\w/.test(keyword.value) ? terminals.filter(({ name }) => name === 'NAME') : [];
  }
}

export class LangshawLexer extends DefaultLexer {
  private prepared?: IToken[];

  /** Runs `parse`, during which `tokenize` returns these tokens whatever the text. */
  withTokens<T>(tokens: IToken[], parse: () => T): T {
    this.prepared = tokens;
    try {
      return parse();
    } finally {
      this.prepared = undefined;
    }
  }

  override tokenize(text: string): LexerResult {
    return this.prepared ? { tokens: this.prepared, hidden: [], errors: [] } : super.tokenize(text);
  }

  /** The tokens and the comment inside a comment, from `skipped` characters on, at their places in the whole text. */
  tokenizeWithin(comment: IToken, skipped: number): LexerResult {
    const { tokens, hidden, errors } = this.tokenize(comment.image.slice(skipped));
    const place = ({ tokenType, startOffset, image }: IToken): IToken => {
      const shift = skipped + startOffset;
      const start = {
        ...comment,
        startOffset: comment.startOffset + shift,
        startColumn: (comment.startColumn ?? 1) + shift,
      };
      return this.createToken(tokenType.name, start, image);
    };
    return { tokens: tokens.map(place), hidden: hidden.map(place), errors };
  }

  /** A token of this kind that covers `text`, which starts where `start` does. */
  createToken(kind: string, start: IToken, text: string): IToken {
    const tokenType = this.definition[kind];
    const { startOffset, startLine, startColumn = 1 } = start;
    return {
      image: text,
      startOffset,
      endOffset: startOffset + text.length - 1,
      startLine,
      endLine: startLine,
      startColumn,
      endColumn: startColumn + text.length - 1,
      tokenTypeIdx: tokenType.tokenTypeIdx ?? 0,
      tokenType,
    };
  }

  /** An empty EOL right after the token, so that a node's range holds no trailing space or comment. */
  createEndAfter(last: IToken): IToken {
    const start = {
      ...last,
      startOffset: last.startOffset + last.image.length,
      startColumn: (last.endColumn ?? 0) + 1,
    };
    return this.createToken('EOL', start, '');
  }
}
