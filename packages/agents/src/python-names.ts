// Names of the source as Python identifiers and file names.
import { groupBy } from '@langshaw/core';
import { fnv1a } from '@langshaw/contract';
import { STANDARD_MODULES } from './standard-modules';

const KEYWORDS =
  'False None True and as assert async await break class continue def del elif else except finally for from global ' +
  'if import in is lambda nonlocal not or pass raise return try while with yield';
const USED_BY_OUR_FILES = 'Act Role Value View actions dataclass self';
const WINDOWS_DEVICES = /^(con|prn|aux|nul|com\d|lpt\d)$/;
const RESERVED = new Set(`${KEYWORDS} ${USED_BY_OUR_FILES}`.split(' '));
const MAX_LENGTH = 60;

export function snakeNames(names: readonly string[]): Map<string, string> {
  return distinct(names, (name) => wordsOf(name).join('_').toLowerCase());
}

export function classNames(names: readonly string[]): Map<string, string> {
  const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);
  return distinct(names, (name) => wordsOf(name).map(capitalised).join(''));
}

export const DECIDE = 'decide_';
export const HEARD = 'heard_';

/** For each action, the method that decides on it and the method that hears of it. */
export function methodNames(actions: readonly string[]): Map<string, { decide: string; heard: string }> {
  // After a prefix, a keyword needs no underscore.
  const stems = [...snakeNames(actions)].map(([action, name]) => [action, name.replace(/_$/, '')]);
  return new Map(stems.map(([action, stem]) => [action, { decide: DECIDE + stem, heard: HEARD + stem }]));
}

/** A name for a project's folder under which Python can import it. It is the given one, if that will do. */
export function packageName(name: string): string {
  if (STANDARD_MODULES.has(name)) return `${name}_agents`;
  const isFine = /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name) && !KEYWORDS.split(' ').includes(name);
  return isFine ? name : identifier(wordsOf(name).join('_'));
}

/**
 * Names that would be spelt alike each get a suffix that depends on the name alone. So an edit of the protocol can
 * never hand one action's method to another.
 */
function distinct(names: readonly string[], spell: (name: string) => string): Map<string, string> {
  const spellings = new Map<string, string>();
  for (const [spelling, sharers] of groupBy(names, (name) => identifier(spell(name)))) {
    const needsSuffix = sharers.length > 1 || spelling.length > MAX_LENGTH;
    for (const name of sharers)
      spellings.set(name, needsSuffix ? `${spelling.slice(0, MAX_LENGTH)}_${fnv1a(name)}` : spelling);
  }
  return spellings;
}

/** Python reads identifiers in NFKC. Letters outside the basic plane may be newer than its tables, and become codes. */
function wordsOf(name: string): string[] {
  return name
    .normalize('NFKC')
    .replace(/[\u{10000}-\u{10FFFF}]/gu, (letter) => `u${letter.codePointAt(0)?.toString(16)}`)
    .replace(/(\p{Ll}|\p{Nd})(\p{Lu})/gu, '$1 $2')
    .split(/[^\p{L}\p{Mn}\p{Mc}\p{Nd}]|\P{XID_Continue}/u)
    .filter(Boolean);
}

function identifier(spelling: string): string {
  const normal = spelling.normalize('NFKC');
  const started = /^\p{XID_Start}/u.test(normal) ? normal : `x${normal}`;
  return RESERVED.has(started) || WINDOWS_DEVICES.test(started) ? `${started}_` : started;
}
