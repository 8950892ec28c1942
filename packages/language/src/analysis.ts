// The one path from a text to its protocol and static findings, for the editor and the command line alike.
import type { Protocol } from '@langshaw/core';
import { type LangiumDocument, DocumentState, URI } from 'langium';
import { CODES, type Finding } from './finding';
import type * as ast from './generated/ast';
import { type Declarations, declarationsOf } from './model/declarations';
import { Symbols } from './model/symbols';
import { toProtocol } from './model/to-protocol';
import { coreServices, type LangshawServices } from './services';
import type { Reading } from './syntax/reading';
import { validate } from './validation/validate';

/** What is known of a text before it is checked. */
export interface Source {
  text: string;
  document: LangiumDocument<ast.Document>;
  reading: Reading;
  declared: Declarations;
  symbols: Symbols;
  /** As far as the text gives one. It has a clear meaning only where the analysis is `verifiable`. */
  protocol: Protocol;
}

export interface Analysis extends Source {
  findings: Finding[];
  verifiable: boolean;
}

export function analyse(
  text: string,
  uri = 'memory:/protocol.lsh',
  services: LangshawServices = coreServices(),
): Analysis {
  const document = services.shared.workspace.LangiumDocumentFactory.fromString<ast.Document>(text, URI.parse(uri));
  // Scopes come from the tree itself, and references link when they are first followed.
  document.state = DocumentState.Linked;
  const root = document.parseResult.value;
  const reading = services.parser.Lexer.read(text);
  const declared = declarationsOf(root);
  const symbols = new Symbols(declared);
  const source = {
    text,
    document,
    reading,
    declared,
    symbols,
    protocol: toProtocol(root.name ?? '', declared, symbols),
  };
  const findings = validate(source);
  return { ...source, findings, verifiable: !findings.some(({ code }) => CODES[code].stops) };
}
