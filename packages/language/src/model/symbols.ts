// Every name in a text, with what it refers to: the base of navigation, colouring and most checks.
import { addTo } from '@langshaw/core';
import type { AstNode, Reference } from 'langium';
import type { Span } from '../finding';
import type * as ast from '../generated/ast';
import type { SectionWord } from '../syntax/tokens';
import { type Declarations, nameOf, nameSpanOf, plainTermsOf, spanOf, termsIn } from './declarations';

export type NameKind = 'role' | 'action' | 'key' | 'attribute';

export interface Occurrence extends Span {
  name: string;
  kind: NameKind;
  section: SectionWord;
  /** The node that holds the name. */
  node: AstNode;
  /** Where the name is declared, or for an attribute first used in an action. Undefined where it is nowhere. */
  target?: ast.Role | ast.Action | ast.Term;
  declares: boolean;
}

export class Symbols {
  /** In the order of the text. */
  readonly occurrences: Occurrence[] = [];
  readonly keys = new Set<string>();
  /** The first declaration of each action. */
  readonly actions = new Map<string, ast.Action>();
  private readonly byName = new Map<string, Occurrence[]>();

  constructor({ roles, clauses, performances, actions, sayso, nono, nogo }: Declarations) {
    const whatTerms = termsIn(clauses);
    const actionTerms = termsIn(actions.flatMap(({ parameters }) => parameters));
    const plain = new Set<AstNode>(actions.flatMap(plainTermsOf));
    for (const action of actions) if (!this.actions.has(action.name)) this.actions.set(action.name, action);
    for (const term of [...whatTerms, ...actionTerms])
      if (term.key && !this.actions.has(nameOf(term))) this.keys.add(nameOf(term));

    const refer = (
      reference: Reference<ast.Role | ast.Bindable>,
      node: AstNode,
      section: SectionWord,
      kind?: NameKind,
    ): void => {
      const { $refText: name, ref: target } = reference;
      kind ??= target?.$type === 'Action' ? 'action' : this.keys.has(name) ? 'key' : 'attribute';
      // Spreading the span into the object would take a third of the whole analysis.
      const { offset, end } = spanOf(reference);
      this.occurrences.push({
        offset,
        end,
        name,
        kind,
        section,
        node,
        target,
        declares: target === node && plain.has(node),
      });
    };
    for (const node of roles) this.declare(node, 'role', 'who');
    for (const node of actions) this.declare(node, 'action', 'do');
    for (const term of whatTerms) refer(term.target, term, 'what');
    for (const term of actionTerms) refer(term.target, term, 'do');
    for (const node of performances) refer(node.role, node, 'do', 'role');
    for (const node of sayso) {
      for (const role of node.ranking) refer(role, node, 'sayso', 'role');
      for (const attribute of node.attributes) refer(attribute, node, 'sayso');
    }
    for (const node of nono) for (const action of node.actions) refer(action, node, 'nono', 'action');
    for (const node of nogo) for (const action of [node.source, node.target]) refer(action, node, 'nogo', 'action');
    this.occurrences.sort((a, b) => a.offset - b.offset);
    for (const occurrence of this.occurrences)
      addTo(this.byName, identity(occurrence.name, occurrence.kind), occurrence);
  }

  at(offset: number): Occurrence | undefined {
    return this.occurrences.find((occurrence) => occurrence.offset <= offset && offset <= occurrence.end);
  }

  /** Roles have names of their own. Actions, keys and attributes share theirs. */
  named(name: string, kind: NameKind = 'attribute'): Occurrence[] {
    return this.byName.get(identity(name, kind)) ?? [];
  }

  declarationOf(name: string, kind: NameKind = 'attribute'): Occurrence | undefined {
    return this.named(name, kind).find(({ declares }) => declares);
  }

  /** The declared names of these kinds, in the order of the text. */
  names(...kinds: NameKind[]): string[] {
    return [
      ...new Set(
        this.occurrences.filter(({ declares, kind }) => declares && kinds.includes(kind)).map(({ name }) => name),
      ),
    ];
  }

  private declare(node: ast.Role | ast.Action, kind: NameKind, section: SectionWord): void {
    const { offset, end } = nameSpanOf(node);
    this.occurrences.push({ offset, end, name: node.name, kind, section, node, target: node, declares: true });
  }
}

function identity(name: string, kind: NameKind): string {
  return kind === 'role' ? `role ${name}` : name;
}
