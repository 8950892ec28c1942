// Names as the `bspl` toolchain can read them.
import { groupBy } from '../util/collections';
import type { Schema } from './schema';

const RESERVED = new Set(['in', 'out', 'nil', 'any', 'opt', 'key', 'roles', 'parameters', 'private', 'protocol']);

/** Distinct legal spellings. A name that is legal keeps its own. */
export function spellings(names: readonly string[]): Map<string, string> {
  const taken = new Set(names.filter((name) => legal(name) === name));
  return new Map(
    names.map((name) => {
      let spelling = legal(name);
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
  const messages = [...groupBy(schemas, ({ name, origin }) => `${name} ${typeof origin}`).values()];
  for (const morphs of messages.sort(
    ([a], [b]) =>
      Number(typeof a.origin === 'number') - Number(typeof b.origin === 'number') || a.name.length - b.name.length,
  )) {
    const loaded = (name: string): string[] => morphs.map((_, index) => (index === 0 ? name : `${name}${index + 1}`));
    let spelling = legal(morphs[0].name);
    while (loaded(spelling).some((name) => taken.has(name))) spelling += '_';
    for (const name of loaded(spelling)) taken.add(name);
    for (const morph of morphs) result.set(morph, spelling);
  }
  return result;
}

export function protocolSpelling(name: string): string {
  const words = name.split(/[^\p{L}\p{N}_@-]+/u).filter((word) => /[^-]/.test(word));
  return (words[0] === 'protocol' ? ['Protocol', ...words.slice(1)] : words).join(' ') || 'Unnamed';
}

function legal(name: string): string {
  if (RESERVED.has(name)) return `${name}_`;
  return /^[\w@-]+$/.test(name) ? name : name.replace(/[^\p{L}\p{N}_@-]/gu, '_');
}
