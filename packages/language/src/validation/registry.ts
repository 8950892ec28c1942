// The static checks, by the type of node that each is about.
import { messageOf, OUR_BUG } from '@langshaw/core';
import {
  type AstNode,
  type LangiumCoreServices,
  type MaybePromise,
  type ValidationAcceptor,
  type ValidationCheck,
  type ValidationChecks,
  ValidationRegistry,
} from 'langium';
import { rangeOf } from '../model/positions';
import { type Finding, severityOf } from '../finding';
import type { LangshawAstType } from '../generated/ast';
import { type Source, sourceAround } from '../model/source';
import * as effects from './effects';
import * as keys from './keys';
import * as names from './names';
import * as quantifiers from './quantifiers';
import * as requirements from './requirements';
import * as sayso from './sayso';
import * as structure from './structure';
import * as traps from './traps';
import * as types from './types';

/** A plain function that yields what is wrong with one node. */
export type Check<Node> = (node: Node, source: Source) => Iterable<Finding>;

const CHECKS: ValidationChecks<LangshawAstType> = {
  Document: checks(
    structure.checkTitle,
    structure.checkTitleIsNoItem,
    structure.checkCommentsArePlain,
    structure.checkRequiredSections,
    keys.checkProtocolHasKey,
    effects.checkRepeatedClauses,
    traps.checkWhatSaysSomething,
    requirements.checkRequirementsAreRead,
    types.checkTypesAreRead,
  ),
  Role: checks(names.checkDeclaredOnce, effects.checkRoleActs),
  Performance: checks(names.checkPerformerIsRole),
  Action: checks(
    names.checkDeclaredOnce,
    keys.checkActionHasKey,
    keys.checkKeysAreShared,
    quantifiers.checkQuantifiers,
    quantifiers.checkWaitsSayHowMany,
    effects.checkRepeatedItems,
    traps.checkActionWaits,
    traps.checkActionCanBind,
    traps.checkAttributesHaveOneValue,
  ),
  Condition: checks(effects.checkRepeatedOptions),
  Term: checks(names.checkTermIsBound, names.checkKeyIsNoAction, sayso.checkAttributeHasSayso),
  Sayso: checks(names.checkRanking, sayso.checkSaysoAttributes, effects.checkSaysoIsUsed),
  Nono: checks(names.checkNonoActions, effects.checkNonoAddsConflict),
  Nogo: checks(names.checkNogoActions, effects.checkNogoAddsConflict),
  OnlyAfter: checks(quantifiers.checkOnlyAfterSaysHowMany),
  TypeDeclaration: checks(types.checkTypedNames),
  ScalarType: checks(types.checkScalarIsKnown),
  ChoiceType: checks(types.checkChoices),
  RecordType: checks(types.checkFieldsDiffer),
};

export class LangshawValidationRegistry extends ValidationRegistry {
  constructor(services: LangiumCoreServices) {
    super(services);
    this.register(CHECKS);
  }

  /** A check that throws does not stop those of other nodes, and never lets the text pass as verifiable. */
  protected override handleException(
    run: () => MaybePromise<void>,
    _context: string,
    accept: ValidationAcceptor,
    node: AstNode,
  ): Promise<void> {
    try {
      void run();
    } catch (error) {
      const message = `A check failed on this text (${messageOf(error)}). ${OUR_BUG}`;
      const finding: Finding = { code: 'internal-error', message, span: { offset: 0, end: 0 } };
      accept('error', message, { node, code: finding.code, data: finding });
    }
    return Promise.resolve();
  }
}

/**
 * Joins checks into one of the form that Langium runs, because it makes promises for each check on each node. Each
 * diagnostic carries its finding as `data`.
 */
export function checks<Node extends AstNode>(...plainChecks: Check<Node>[]): ValidationCheck<Node> {
  return (node, accept) => {
    const source = sourceAround(node);
    for (const check of plainChecks) {
      for (const finding of check(node, source)) {
        const { code, message, span } = finding;
        accept(severityOf(finding), message, { node, code, range: rangeOf(source, span), data: finding });
      }
    }
  };
}
