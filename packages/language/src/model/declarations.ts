// The parts of a syntax tree by kind, whichever sections they stand in.
import { getOrCreate, groupBy } from '@langshaw/core';
import { type AstNode, isCompositeCstNode, type Reference } from 'langium';
import type { Span } from '../finding';
import type * as ast from '../generated/ast';

export interface Declarations {
  roles: ast.Role[];
  clauses: ast.Condition[];
  performances: ast.Performance[];
  actions: ast.Action[];
  sayso: ast.Sayso[];
  nono: ast.Nono[];
  nogo: ast.Nogo[];
  requirements: ast.Requirement[];
}

const cache = new WeakMap<ast.Document, Declarations>();

export function declarationsOf(root: ast.Document): Declarations {
  return getOrCreate(cache, root, () => {
    const { sections } = root;
    const performances = sections.flatMap((section) => (section.$type === 'DoSection' ? section.items : []));
    return {
      roles: sections.flatMap((section) => (section.$type === 'WhoSection' ? section.roles : [])),
      clauses: sections.flatMap((section) => (section.$type === 'WhatSection' ? section.clauses : [])),
      performances,
      actions: performances.flatMap(({ actions }) => actions),
      sayso: sections.flatMap((section) => (section.$type === 'SaysoSection' ? section.items : [])),
      nono: sections.flatMap((section) => (section.$type === 'NonoSection' ? section.items : [])),
      nogo: sections.flatMap((section) => (section.$type === 'NogoSection' ? section.items : [])),
      requirements: [root, ...sections].flatMap(({ requirements }) => requirements),
    };
  });
}

/** Every term, at any depth, added to `terms`. Here and in `itemsIn`, `flatMap` is too slow for a large text. */
export function termsIn(conditions: readonly ast.Condition[], terms: ast.Term[] = []): ast.Term[] {
  for (const { options } of conditions) {
    for (const { parts } of options) {
      for (const part of parts) {
        if (part.$type === 'Term') terms.push(part);
        else termsIn(part.parts, terms);
      }
    }
  }
  return terms;
}

export type Item = ast.Term | ast.Condition;

/** The items of a list once "and" and parentheses are read as commas: plain terms, and conditions with "or" or "each". */
export function itemsIn(conditions: readonly ast.Condition[], items: Item[] = []): Item[] {
  for (const condition of conditions) {
    if (condition.options.length > 1 || condition.quantifier === 'each') {
      items.push(condition);
      continue;
    }
    for (const part of condition.options[0].parts) {
      if (part.$type === 'Term') items.push(part);
      else itemsIn(part.parts, items);
    }
  }
  return items;
}

/** The operands of an expression at any depth, outer ones first. */
export function operandsIn({ parts }: ast.Expression): ast.Operand[] {
  const own = parts.flatMap(({ options }) => options.flatMap(({ operands }) => operands));
  return own.flatMap((operand) => [operand, ...(operand.inner ? operandsIn(operand.inner) : [])]);
}

export function plainTermsOf(action: ast.Action): ast.Term[] {
  return itemsIn(action.parameters).filter((item) => item.$type === 'Term');
}

export function nameOf(term: ast.Term): string {
  return term.target.$refText;
}

export function spanOf(node: AstNode | Reference): Span {
  const cst = '$refText' in node ? node.$refNode : node.$cstNode;
  return { offset: cst?.offset ?? 0, end: cst?.end ?? 0 };
}

/** The name with which a node starts. */
export function nameSpanOf({ $cstNode: cst }: ast.Action | ast.Role): Span {
  const first = isCompositeCstNode(cst) ? cst.content[0] : cst;
  return { offset: first?.offset ?? 0, end: first?.end ?? 0 };
}

/** For each name that stands more than once in the list, its second member. */
export function repeatedIn<T>(members: readonly T[], name: (member: T) => string): T[] {
  return [...groupBy(members, name).values()].filter(({ length }) => length > 1).map(([, second]) => second);
}

/** From 1. */
export function lineOf(node: AstNode): number {
  return (node.$cstNode?.range.start.line ?? 0) + 1;
}
