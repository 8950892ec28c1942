// Langium's lexer and parser services, fed from a line-by-line reading.
import type { IToken, TokenTypeDictionary } from 'chevrotain';
import type { Lexer, LexerResult } from 'langium';
import { read, type Reading } from './reading';
import { FIXED, type Token } from './tokens';

const TERMINALS: Partial<Record<Token['kind'], string>> = { name: 'NAME', arrow: 'ARROW', title: 'TITLE' };

export class LangshawLexer implements Lexer {
  /** The parser needs only the names of the grammar's tokens. Compiling their patterns would slow each start. */
  readonly definition: TokenTypeDictionary = Object.fromEntries(
    [...FIXED, ...Object.values(TERMINALS), 'END'].map((name) => [name, { name }]),
  );
  private last?: Reading;

  /** Remembers the last text, because the parser and the analysis ask for it in turn. */
  read(text: string): Reading {
    return (this.last = this.last?.text === text ? this.last : read(text));
  }

  tokenize(text: string): LexerResult {
    const { title, sections, broken } = this.read(text);
    const tokens: IToken[] = title ? [this.convert(title, 'TITLE')] : [];
    for (const { word, header, items } of sections) {
      if (!word) continue;
      tokens.push(this.convert(header[0] ?? { ...items[0][0], text: '', end: items[0][0].offset }, word));
      if (header[1]) tokens.push(this.convert(header[1], ':'));
      for (const item of items) {
        if (broken.has(item)) continue;
        const kept = item.filter(
          ({ kind }, index) => kind !== ',' || (index + 1 < item.length && item[index + 1].kind !== ')'),
        );
        for (const token of kept) tokens.push(this.convert(token, TERMINALS[token.kind] ?? token.kind));
        const last = item[item.length - 1];
        tokens.push(
          this.convert({ ...last, text: '', offset: last.end, column: last.column + last.text.length }, 'END'),
        );
      }
    }
    return { tokens, hidden: [], errors: [] };
  }

  private convert({ text, offset, end, line, column }: Token, name: string): IToken {
    const tokenType = this.definition[name];
    return {
      image: text,
      startOffset: offset,
      endOffset: end - 1,
      startLine: line + 1,
      endLine: line + 1,
      startColumn: column + 1,
      endColumn: column + text.length,
      tokenType,
      tokenTypeIdx: tokenType.tokenTypeIdx ?? 0,
    };
  }
}
