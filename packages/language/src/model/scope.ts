// What a name can refer to. All scopes lie within one file, and the first declaration of a name wins.
import { getOrCreate, uniqueBy } from '@langshaw/core';
import {
  type AstNode,
  AstUtils,
  type LangiumCoreServices,
  MapScope,
  type ReferenceInfo,
  type Scope,
  type ScopeProvider,
} from 'langium';
import type * as ast from '../generated/ast';
import { declarationsOf, nameOf, plainTermsOf } from './declarations';

type Scopes = Record<string, Scope>;

export class LangshawScopeProvider implements ScopeProvider {
  private readonly scopes = new WeakMap<AstNode, Scopes>();

  constructor(private readonly services: LangiumCoreServices) {}

  getScope(context: ReferenceInfo): Scope {
    const root = AstUtils.findRootNode(context.container) as ast.Document;
    return getOrCreate(this.scopes, root, () => this.scopesOf(root))[
      this.services.shared.AstReflection.getReferenceType(context)
    ];
  }

  private scopesOf(root: ast.Document): Scopes {
    const { roles, actions } = declarationsOf(root);
    const named = (node: ast.Role | ast.Action | ast.Term): string =>
      node.$type === 'Term' ? nameOf(node) : node.name;
    const scope = (nodes: (ast.Role | ast.Action | ast.Term)[]): Scope =>
      new MapScope(
        uniqueBy(nodes, named).map((node) =>
          this.services.workspace.AstNodeDescriptionProvider.createDescription(node, named(node)),
        ),
      );
    return {
      Role: scope(roles),
      Action: scope(actions),
      Bindable: scope([...actions, ...actions.flatMap(plainTermsOf)]),
    };
  }
}
