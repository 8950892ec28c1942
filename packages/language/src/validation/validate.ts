// The static checks. One that throws does not take down the rest, and never lets the text pass as verifiable.
import { messageOf } from '@langshaw/core';
import type { Source } from '../analysis';
import type { Finding } from '../finding';
import { checkEffects } from './effects';
import { checkKeys } from './keys';
import { checkNames } from './names';
import { checkSayso } from './sayso';

export type Check = (source: Source) => Iterable<Finding>;

const CHECKS: Check[] = [checkParse, checkNames, checkKeys, checkSayso, checkEffects];

export function validate(source: Source, checks: readonly Check[] = CHECKS): Finding[] {
  return checks.flatMap((check): Finding[] => {
    try {
      return [...check(source)];
    } catch (error) {
      const message = `A check failed on this text (${messageOf(error)}). This is a fault in Langshaw; please report it.`;
      return [{ code: 'internal-error', message, span: { offset: 0, end: 0 } }];
    }
  });
}

/** The parser sees only items that passed their check. Should it still object, its tree must not be trusted. */
function checkParse({ reading, document }: Source): Finding[] {
  const offset = document.parseResult.parserErrors.at(0)?.token.startOffset;
  if (offset === undefined) return reading.problems;
  return [
    ...reading.problems,
    {
      code: 'internal-error',
      message: 'This line cannot be read. This is a fault in Langshaw; please report it.',
      span: { offset: offset || 0, end: offset || 0 },
    },
  ];
}
