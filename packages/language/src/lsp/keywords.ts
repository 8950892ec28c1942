// What each keyword means. The grammar says it, in the doc comment of the keyword's rule.
import { type AstNode, AstUtils, GrammarAST, isAstNodeWithComment, parseJSDoc } from 'langium';

/** `element` is a keyword of the grammar, or its call of the ARROW terminal. Undefined for mere punctuation. */
export function documentationOf(element: AstNode | undefined): string | undefined {
  const isWord = GrammarAST.isKeyword(element) && !'(),:'.includes(element.value);
  if (!isWord && !isTerminalCall(element, 'ARROW')) return undefined;
  const rule: AstNode | undefined = AstUtils.getContainerOfType(element, GrammarAST.isParserRule);
  const comment = rule && isAstNodeWithComment(rule) ? rule.$comment : undefined;
  return comment && parseJSDoc(comment).toString().replace(/\s*\n/g, ' ').trim();
}

export function isTerminalCall(element: AstNode | undefined, terminal: string): boolean {
  return GrammarAST.isRuleCall(element) && element.rule.ref?.name === terminal;
}
