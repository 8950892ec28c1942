// Colours by meaning. The TextMate grammar cannot tell an action from a key or an attribute inside parentheses.
import type { AstNode } from 'langium';
import { AbstractSemanticTokenProvider, type SemanticTokenAcceptor } from 'langium/lsp';
import { rangeOf } from '../model/positions';
import { sourceAround } from '../model/source';
import type { NameKind } from '../model/symbols';

/** Standard types, so that every theme and editor colours them. */
const TYPES: Record<NameKind, string> = { role: 'class', action: 'function', key: 'enumMember', attribute: 'property' };

export class LangshawSemanticTokenProvider extends AbstractSemanticTokenProvider {
  override get tokenTypes(): Record<string, number> {
    return Object.fromEntries(Object.values(TYPES).map((type, index) => [type, index]));
  }

  override get tokenModifiers(): Record<string, number> {
    return { declaration: 1 };
  }

  /** All at the root. Langium keeps the request's state in this provider, and a walk would let another request in. */
  protected override highlightElement(root: AstNode, accept: SemanticTokenAcceptor): 'prune' {
    const source = sourceAround(root);
    for (const occurrence of source.symbols.occurrences) {
      const { kind, declares } = occurrence;
      const isDeclaration = declares && (kind === 'role' || kind === 'action');
      accept({ range: rangeOf(source, occurrence), type: TYPES[kind], modifier: isDeclaration ? 'declaration' : [] });
    }
    return 'prune';
  }
}
