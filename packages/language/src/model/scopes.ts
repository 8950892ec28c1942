// Names and what they can refer to. All scopes lie within one file, and the first declaration of a name wins.
import { getOrCreate, uniqueBy } from '@langshaw/core';
import {
  type AstNode,
  type AstNodeDescription,
  AstUtils,
  type CstNode,
  DefaultNameProvider,
  DefaultScopeComputation,
  DefaultScopeProvider,
  type LocalSymbols,
  MapScope,
  MultiMap,
  type ReferenceInfo,
  type Scope,
} from 'langium';
import * as ast from '../generated/ast';
import { declarationsOf, nameOf, plainTermsOf } from './declarations';

/** An attribute has no declaration, so a term is named by what it refers to. */
export class LangshawNameProvider extends DefaultNameProvider {
  override getName(node: AstNode): string | undefined {
    return ast.isTerm(node) ? nameOf(node) : super.getName(node);
  }

  override getNameNode(node: AstNode): CstNode | undefined {
    return ast.isTerm(node) ? node.target.$refNode : super.getNameNode(node);
  }
}

export class LangshawScopeProvider extends DefaultScopeProvider {
  private readonly scopesByRoot = new WeakMap<AstNode, Record<string, Scope>>();

  override getScope(context: ReferenceInfo): Scope {
    const root = AstUtils.findRootNode(context.container) as ast.Document;
    const scopes = getOrCreate(this.scopesByRoot, root, () => this.scopesOf(root));
    return scopes[this.reflection.getReferenceType(context)];
  }

  /** By the type that a cross-reference of the grammar names. */
  private scopesOf(root: ast.Document): Record<string, Scope> {
    const { roles, actions } = declarationsOf(root);
    const named = (node: AstNode): string => this.nameProvider.getName(node) ?? '';
    const scopeOf = (nodes: AstNode[]): Scope =>
      new MapScope(uniqueBy(nodes, named).map((node) => this.descriptions.createDescription(node, named(node))));
    return {
      Role: scopeOf(roles),
      Action: scopeOf(actions),
      Bindable: scopeOf([...actions, ...actions.flatMap(plainTermsOf)]),
    };
  }
}

export class LangshawScopeComputation extends DefaultScopeComputation {
  /** Each file is a protocol of its own, so its names must not collide with another's. */
  override collectExportedSymbols(): Promise<AstNodeDescription[]> {
    return Promise.resolve([]);
  }

  /** The scope provider reads the tree itself, so that the synchronous API can link too. */
  override collectLocalSymbols(): Promise<LocalSymbols> {
    return Promise.resolve(new MultiMap());
  }
}
