// All that is known of one parsed text before it is checked. Checks, fixes and editor features start from here.
import { Closing, getOrCreate, Model, withOptional, type Protocol } from '@langshaw/core';
import { type AstNode, AstUtils, type LangiumDocument } from 'langium';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Span } from '../finding';
import type * as ast from '../generated/ast';
import type { LangshawParseResult, Syntax } from '../syntax/parser';
import { endOf } from '../syntax/tokens';
import { type Declarations, declarationsOf, spanOf } from './declarations';
import { readRequirements, type WrittenRequirement } from './requirements';
import { Symbols } from './symbols';
import { toProtocol } from './to-protocol';
import { readTypes } from './types';

/** It stays as it is when its Langium document moves on to a later text. */
export interface Source {
  text: string;
  /** For the address, and for turning offsets into positions. */
  textDocument: TextDocument;
  root: ast.Document;
  syntax: Syntax;
  declared: Declarations;
  symbols: Symbols;
  /** One for each line that is meant as a requirement. */
  requirements: WrittenRequirement[];
  /** The lines `#@ optional …` that can be read. */
  optional: ast.OptionalActions[];
  /** As far as the text gives one. It has a clear meaning only where the analysis is `verifiable`. */
  protocol: Protocol;
}

const sources = new WeakMap<AstNode, Source>();

/** The document must have its scopes computed, because this follows its references. */
export function sourceOf({ parseResult, uri }: LangiumDocument): Source {
  const { value: root, syntax } = parseResult as LangshawParseResult<ast.Document>;
  return getOrCreate(sources, root, () => {
    const text = root.$cstNode?.root.fullText ?? '';
    const textDocument = TextDocument.create(uri.toString(), 'langshaw', 0, text);
    const declared = declarationsOf(root);
    const symbols = new Symbols(declared);
    const plain = toProtocol(root.name ?? '', declared, symbols);
    const { requirements, optional } = readRequirements(
      text,
      syntax.requirements,
      declared.requirements,
      symbols,
      plain,
    );
    const readable = requirements.flatMap(({ requirement }) => requirement ?? []);
    const optionalNames = optional.flatMap(({ actions }) => actions.map(({ $refText }) => $refText));
    const protocol = withOptional(plain, optionalNames);
    const types = readTypes(declared, symbols);
    return {
      text,
      textDocument,
      root,
      syntax,
      declared,
      symbols,
      requirements,
      optional,
      protocol: {
        ...protocol,
        ...(readable.length > 0 && { requirements: readable }),
        ...(types.length > 0 && { types }),
      },
    };
  });
}

/** A section's node also holds the requirements after its last item. This span ends with that item. */
export function sectionSpan({ syntax }: Source, section: ast.Section): Span {
  const { offset, end } = spanOf(section);
  const written = syntax.sections.find(({ header, items }) => (header[0] ?? items[0][0]).startOffset === offset);
  const last = written?.items.at(-1)?.at(-1) ?? written?.header.at(-1);
  return { offset, end: last ? Math.min(end, endOf(last)) : end };
}

export function sourceAround(node: AstNode): Source {
  return sourceOf(AstUtils.getDocument(node));
}

/** Makes a function that works its result out once for each text. */
export function oncePerSource<T>(compute: (source: Source) => T): (source: Source) => T {
  const results = new WeakMap<AstNode, { value: T }>();
  return (source) => getOrCreate(results, source.root, () => ({ value: compute(source) })).value;
}

/** The engine's model of the text, with one binding of each key. */
export const modelOf = oncePerSource(({ protocol }) => new Model(protocol));

export const closingOf = oncePerSource((source) => new Closing(modelOf(source)));

/** The engine's action for a name. */
export const actionsOf = oncePerSource(
  ({ protocol }) => new Map(protocol.actions.map((action) => [action.name, action])),
);
