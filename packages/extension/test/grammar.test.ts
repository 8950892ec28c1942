import { SCALAR_TYPES } from '@langshaw/core';
import { coreServices } from '../../language/src/services';
import { CONTEXTUAL_WORDS, RESERVED_WORDS, SECTION_WORDS } from '../../language/src/syntax/tokens';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

const MARKDOWN = { scopeName: 'text.html.markdown', patterns: [] };
const { grammars } = JSON.parse(readFileSync('package.json', 'utf8')).contributes;
const registry = new textmate.Registry({
  onigLib: oniguruma
    .loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')))
    .then(() => ({ createOnigScanner: oniguruma.createOnigScanner, createOnigString: oniguruma.createOnigString })),
  loadGrammar: async (scope) =>
    scope === MARKDOWN.scopeName
      ? MARKDOWN
      : JSON.parse(readFileSync(grammars.find(({ scopeName }) => scopeName === scope).path, 'utf8')),
  getInjections: (scope) =>
    grammars.filter(({ injectTo }) => injectTo?.includes(scope)).map(({ scopeName }) => scopeName),
});

/** Each coloured piece as "text=kind", by the last part of its scope before the language. */
async function colours(scope: string, text: string): Promise<string> {
  const grammar = await registry.loadGrammar(scope);
  let state = textmate.INITIAL;
  return text
    .split('\n')
    .flatMap((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return tokens
        .filter(({ scopes }) => scopes.length > 1 && !/^(punctuation|meta|markup|fenced)/.test(scopes.at(-1)))
        .map(
          ({ startIndex, endIndex, scopes }) =>
            `${line.slice(startIndex, endIndex).trim()}=${scopes.at(-1).split('.').at(-2)}`,
        );
    })
    .join(' ');
}

test('the grammar alone tells the name, roles, actions, keys and attributes apart', async () => {
  expect(
    await colours(
      'source.langshaw',
      '# c\nThe who // d\nwho: Zoë\nwhat key-id key, order or x\ndo\n Zoë: document(key-id,\n x)\nsayso Zoë > Q: x\nnogo A-/>B',
    ),
  ).toBe(
    [
      '# c=line The who=protocol // d=line who=section Zoë=class what=section key-id=enummember key=key order=property or=operator x=property',
      'do=section Zoë=class document=function key-id=property x=property sayso=section Zoë=class >=ranking Q=class x=property nogo=section A=function -/>=nogo B=function',
    ].join(' '),
  );
});

test('a requirement is no comment, and its words are keywords only in their place', async () => {
  const text = '#@ never not never # c\nT\ndo\n #@ only never sees x\n P: A(x) #@ c\n#@ never only after not';
  expect(await colours('source.langshaw', text)).toBe(
    [
      '#@=requirement never=requirement not=operator never=property # c=line T=protocol do=section',
      '#@=requirement only=class never sees=requirement x=property P=class A=function x=property #@ c=line',
      '#@=requirement never=function only after=requirement not=property',
    ].join(' '),
  );
});

test('a langshaw fence in Markdown is coloured, and the text after it is not', async () => {
  expect(await colours('text.html.markdown', 'who x\n```langshaw\nT\nwho P\n```\nwho y')).toBe(
    'T=protocol who=section P=class',
  );
});

test('BSPL', async () => {
  expect(await colours('source.bspl', 'My Name {\n  roles P,\n   Q\n  P -> Q: A-ask[in ID key, nil x@Q]\n}')).toBe(
    'My Name=protocol roles=control P=class Q=class P=class ->=operator Q=class A-ask=function in=modifier ID=property key=modifier nil=modifier x@Q=property',
  );
});

describe('the TextMate grammar agrees with the Langium grammar', () => {
  const kindsOf = (text) =>
    coreServices()
      .parser.Lexer.tokenize(text)
      .tokens.map(({ tokenType }) => tokenType.name);

  test('on the keywords', async () => {
    const { patterns, repository } = JSON.parse(readFileSync('syntaxes/langshaw.tmLanguage.json', 'utf8'));
    const words = JSON.stringify([patterns, repository]).match(/(?<=[(|:"+])[a-z]+(?=[|)]|\(\?!|\\+s)/g);
    expect(new Set(words)).toEqual(new Set([...RESERVED_WORDS, ...CONTEXTUAL_WORDS, ...SCALAR_TYPES]));
    for (const word of RESERVED_WORDS) {
      const [line, kind] = SECTION_WORDS.includes(word) ? [word, 'section'] : [`what x ${word}`, '(key|operator)'];
      expect(await colours('source.langshaw', `T\n${line}`)).toMatch(new RegExp(` ${word}=${kind}$`));
    }
  });

  test.each([
    'a',
    'Zoë',
    '注文',
    '𝒜',
    '9',
    '_',
    'a-b',
    'a--b',
    'a-',
    '-a',
    'do-it',
    'a\u0301',
    '\u0301a',
    'a\u200Cb',
    'a\u200Db',
    'a\u200Bb',
    'a.b',
    'a@b',
  ])('on whether %j is one name', async (text) => {
    const isColouredWhole = (await colours('source.langshaw', `T\nwho ${text}`)).endsWith(`section ${text}=class`);
    expect(isColouredWhole).toBe(kindsOf(text).join() === 'NAME');
  });

  test.each(['-/>', '↛', '→\u0338', '->', '→'])('on whether %j is the arrow', async (text) => {
    expect((await colours('source.langshaw', `T\nnogo A ${text} B`)).includes('=nogo')).toBe(
      kindsOf(text).join() === 'ARROW',
    );
  });

  test.each(['\v', '\f', '\u0085', '\u2028', '\u2029', '\t'])('on whether %j ends a comment', async (text) => {
    expect((await colours('source.langshaw', `T\nnono # c${text}A`)).endsWith('A=function')).toBe(
      kindsOf(`#${text}A`).includes('NAME'),
    );
  });
});
