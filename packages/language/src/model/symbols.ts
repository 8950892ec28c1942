// Every name in a text, with what it refers to: the base of navigation, colouring and most checks.
import { addTo } from '@langshaw/core';
import type { AstNode, Reference } from 'langium';
import type { Span } from '../finding';
import type * as ast from '../generated/ast';
import type { SectionWord } from '../syntax/tokens';
import { type Declarations, nameOf, nameSpanOf, operandsIn, plainTermsOf, spanOf, termsIn } from './declarations';

export type NameKind = 'role' | 'action' | 'key' | 'attribute';

export interface Occurrence extends Span {
  name: string;
  kind: NameKind;
  section: SectionWord | 'requirement';
  /** The node that holds the name. */
  node: AstNode;
  /** Where the name is declared, or for an attribute first used in an action. Undefined where it is nowhere. */
  target?: ast.Role | ast.Action | ast.Term;
  declares: boolean;
  /** It stands in an action, outside any "or". */
  isPlainItem: boolean;
}

export class Symbols {
  /** In the order of the text. */
  readonly occurrences: Occurrence[] = [];
  readonly keys = new Set<string>();
  /** The first declaration of each action. */
  readonly actions = new Map<string, ast.Action>();
  private readonly byName = new Map<string, Occurrence[]>();
  private readonly byHolder = new Map<AstNode | Reference, Occurrence>();
  private readonly declarations = new Map<string, Occurrence>();
  private readonly saysos = new Map<string, Occurrence>();
  private readonly plainItems: Set<AstNode>;

  constructor({ roles, clauses, performances, actions, sayso, nono, nogo, requirements }: Declarations) {
    const whatTerms = termsIn(clauses);
    const actionTerms = termsIn(actions.flatMap(({ parameters }) => parameters));
    this.plainItems = new Set(actions.flatMap(plainTermsOf));
    for (const action of actions) if (!this.actions.has(action.name)) this.actions.set(action.name, action);
    for (const term of [...whatTerms, ...actionTerms]) {
      if (term.key && !this.actions.has(nameOf(term))) this.keys.add(nameOf(term));
    }

    for (const node of roles) this.addDeclaration(node, 'role', 'who');
    for (const node of actions) this.addDeclaration(node, 'action', 'do');
    for (const term of whatTerms) this.addReference(term.target, term, 'what');
    for (const term of actionTerms) this.addReference(term.target, term, 'do');
    for (const node of performances) this.addReference(node.role, node, 'do', 'role');
    for (const node of sayso) {
      for (const role of node.ranking) this.addReference(role, node, 'sayso', 'role');
      for (const attribute of node.attributes) this.addReference(attribute, node, 'sayso');
    }
    for (const node of nono) for (const action of node.actions) this.addReference(action, node, 'nono', 'action');
    for (const node of nogo) {
      for (const action of [node.source, node.target]) this.addReference(action, node, 'nogo', 'action');
    }
    for (const node of requirements) this.addRequirement(node);

    this.occurrences.sort((a, b) => a.offset - b.offset);
    for (const occurrence of this.occurrences) {
      const { name, kind, section, declares } = occurrence;
      const key = identity(name, kind);
      addTo(this.byName, key, occurrence);
      if (declares && !this.declarations.has(key)) this.declarations.set(key, occurrence);
      if (section === 'sayso' && kind !== 'role' && !this.saysos.has(name)) this.saysos.set(name, occurrence);
    }
  }

  /** The occurrence of a declaration's or a reference's name. */
  of(holder: ast.Role | ast.Action | Reference): Occurrence {
    const occurrence = this.byHolder.get(holder);
    if (!occurrence) throw new RangeError('the node is not in this text');
    return occurrence;
  }

  /** The ends of a name count as on it. */
  at(offset: number): Occurrence | undefined {
    return this.occurrences.find((occurrence) => occurrence.offset <= offset && offset <= occurrence.end);
  }

  /** The attribute on its first sayso line. */
  saysoOver(name: string): Occurrence | undefined {
    return this.saysos.get(name);
  }

  /** Roles have names of their own. Actions, keys and attributes share theirs. */
  named(name: string, kind: NameKind = 'attribute'): Occurrence[] {
    return this.byName.get(identity(name, kind)) ?? [];
  }

  declarationOf(name: string, kind: NameKind = 'attribute'): Occurrence | undefined {
    return this.declarations.get(identity(name, kind));
  }

  /** The declared names of these kinds, in the order of the text. */
  names(...kinds: NameKind[]): string[] {
    return [...this.declarations.values()].filter(({ kind }) => kinds.includes(kind)).map(({ name }) => name);
  }

  private addDeclaration(node: ast.Role | ast.Action, kind: NameKind, section: SectionWord): void {
    const { offset, end } = nameSpanOf(node);
    this.add(node, {
      offset,
      end,
      name: node.name,
      kind,
      section,
      node,
      target: node,
      declares: true,
      isPlainItem: false,
    });
  }

  private addRequirement(node: ast.Requirement): void {
    if (node.$type === 'OptionalActions') {
      for (const action of node.actions) this.addReference(action, node, 'requirement', 'action');
      return;
    }
    if ('attributes' in node) {
      if ('role' in node) this.addReference(node.role, node, 'requirement', 'role');
      for (const attribute of node.attributes) this.addReference(attribute, node, 'requirement');
      return;
    }
    if ('action' in node) this.addReference(node.action, node, 'requirement', 'action');
    for (const operand of operandsIn(node.expression))
      if (operand.target) this.addReference(operand.target, operand, 'requirement');
  }

  /** Without `knownKind`, the name's target decides whether it is an action, a key or an attribute. */
  private addReference(
    reference: Reference<ast.Role | ast.Bindable>,
    node: AstNode,
    section: Occurrence['section'],
    knownKind?: NameKind,
  ): void {
    const { $refText: name, ref: target } = reference;
    const kind = knownKind ?? (target?.$type === 'Action' ? 'action' : this.keys.has(name) ? 'key' : 'attribute');
    // Spreading the span into the object would take a third of the whole analysis.
    const { offset, end } = spanOf(reference);
    const isPlainItem = this.plainItems.has(node);
    this.add(reference, { offset, end, name, kind, section, node, target, declares: target === node, isPlainItem });
  }

  private add(holder: AstNode | Reference, occurrence: Occurrence): void {
    this.occurrences.push(occurrence);
    this.byHolder.set(holder, occurrence);
  }
}

function identity(name: string, kind: NameKind): string {
  return kind === 'role' ? `role ${name}` : name;
}
