// Names as the `bspl` toolchain can read them.
import { groupBy } from '../../util/collections';
import type { Schema } from '../schema';

const RESERVED = new Set(['in', 'out', 'nil', 'any', 'opt', 'key', 'roles', 'parameters', 'private', 'protocol']);

/**
 * The parser takes these beginnings for a keyword, each in one place: in any parameter, in a private one, and in the
 * first message's sender. The adapter passes parameters as Python keywords, beside three of its own.
 */
const MISREAD = {
  parameter: /^key[_@-]|^(system|schema|self)$/,
  private: /^(in|out|nil|any|opt)[_@-]/,
  firstSender: /^(key|private)[_@-]/,
};

export function roleSpellings(roles: readonly string[], firstSender: string): Map<string, string> {
  return spellings(roles, (role, spelling) => role === firstSender && MISREAD.firstSender.test(spelling));
}

export function parameterSpellings(names: readonly string[], publics: readonly string[]): Map<string, string> {
  const isPublic = new Set(publics);
  return spellings(
    names,
    (name, spelling) => MISREAD.parameter.test(spelling) || (!isPublic.has(name) && MISREAD.private.test(spelling)),
  );
}

/** Distinct spellings. A name that can be read keeps its own. */
function spellings(
  names: readonly string[],
  isMisread: (name: string, spelling: string) => boolean,
): Map<string, string> {
  const readable = (name: string): string => (isMisread(name, legal(name)) ? `_${legal(name)}` : legal(name));
  const taken = new Set(names.filter((name) => readable(name) === name));
  return new Map(
    names.map((name) => {
      let spelling = readable(name);
      while (spelling !== name && taken.has(spelling)) spelling += '_';
      taken.add(spelling);
      return [name, spelling];
    }),
  );
}

/** The loader numbers the morphs of Ask as Ask2, Ask3, …, and no other message may have such a name. */
export function messageSpellings(schemas: readonly Schema[]): Map<Schema, string> {
  const result = new Map<Schema, string>();
  const taken = new Set<string>();
  const messages = [...groupBy(schemas, ({ name, from, isMarker }) => `${name} ${from} ${isMarker}`).values()];
  for (const morphs of messages.sort(
    ([a], [b]) => Number(a.isMarker ?? false) - Number(b.isMarker ?? false) || a.name.length - b.name.length,
  )) {
    const loaded = (name: string): string[] => morphs.map((_, index) => (index === 0 ? name : `${name}${index + 1}`));
    let spelling = legal(morphs[0].name);
    while (loaded(spelling).some((name) => taken.has(name))) spelling += '_';
    for (const name of loaded(spelling)) taken.add(name);
    for (const morph of morphs) result.set(morph, spelling);
  }
  return result;
}

/** What the `bspl` package calls the messages of a text, which are given in its order: Shop/Ask, Shop/Ask2, … */
export function wireNames(protocol: string, messages: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return messages.map((message) => {
    const count = (counts.get(message) ?? 0) + 1;
    counts.set(message, count);
    return `${protocol}/${message}${count > 1 ? count : ''}`;
  });
}

export function protocolSpelling(name: string): string {
  const words = name.split(/[^\p{L}\p{N}_@-]+/u).filter((word) => /[^-]/.test(word));
  return withoutLeadingNone(words.join(' ').replace(/^protocol(?![\p{L}\p{N}])/u, 'Protocol')) || 'Unnamed';
}

function legal(name: string): string {
  if (RESERVED.has(name)) return `${name}_`;
  return withoutLeadingNone(name.replace(/[^\p{L}\p{N}_@-]/gu, '_'));
}

/** The parser of bspl 1.1.0 takes the letters "None" for white space, and so would read Nonesuch as "such". */
function withoutLeadingNone(name: string): string {
  return name.replace(/^None/, '_None');
}
