// "Did you mean", also where the difference cannot be seen.
import { distance } from 'fastest-levenshtein';

const MAX_COMPARED_LENGTH = 64;

/** Cyrillic and Greek letters, each with the Latin letter that it looks like. */
const LOOKALIKES = new Map(
  ('аa вb еe ѕs іi јj кk мm нh оo рp сc тt уy хx ԁd ԛq ԝw һh ıi ɡg ' + 'αa βb εe ζz ηh ιi κk μm νn οo ρp τt υy χx')
    .split(' ')
    .map(([lookalike, latin]) => [lookalike, latin]),
);

/** The candidate that `word` most likely misspells, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > MAX_COMPARED_LENGTH) return undefined;
  const plain = skeleton(word);
  let best: string | undefined;
  let bestCost = Math.floor(plain.length / 3) + 1;
  for (const candidate of candidates) {
    const other = skeleton(candidate);
    if (candidate === word || Math.abs(other.length - plain.length) >= bestCost) continue;
    const edits = distance(plain, other);
    const isSwap = edits === 2 && [...plain].sort().join() === [...other].sort().join();
    // "cake" only rhymes with "Bake": one slip seldom changes both the first letter and its case.
    const differsInCase = (plain[0] === word[0]) !== (other[0] === candidate[0]);
    const isRhyme = plain.length === other.length && plain[0] !== other[0] && differsInCase;
    const cost = isSwap ? 1 : edits + Number(isRhyme);
    if (cost < bestCost) [best, bestCost] = [candidate, cost];
  }
  return best;
}

/** Equal for two words that differ only in case, in look-alike letters or in invisible characters. */
export function skeleton(word: string): string {
  if (/^[ -~]*$/.test(word)) return word.toLowerCase();
  const visible = [...word.normalize('NFKC').toLowerCase()].filter((character) => !isInvisible(character));
  return visible.map((character) => LOOKALIKES.get(character) ?? character).join('');
}

/**
 * Where two words look alike, the first character of `written` that sets it apart from `meant`, in words that
 * complete "… has". Undefined where the words differ in more than that, or where `written` only lacks a character.
 */
export function oddCharacterIn(written: string, meant: string): string | undefined {
  if (skeleton(written) !== skeleton(meant)) return undefined;
  const [ours, theirs] = [[...written], [...meant]];
  const index = ours.findIndex((character, place) => character !== theirs[place]);
  if (index < 0 || (theirs[index] && isInvisible(theirs[index]))) return undefined;
  const odd = ours[index];
  if (isInvisible(odd)) return `an invisible ${codePointOf(odd)} after "${ours.slice(0, index).join('')}"`;
  if (odd.toLowerCase() === theirs[index]?.toLowerCase()) return `"${odd}" in place of "${theirs[index]}"`;
  return `"${odd}" (${codePointOf(odd)}) in place of "${theirs[index]}" (${codePointOf(theirs[index] ?? ' ')})`;
}

export function isInvisible(character: string): boolean {
  return character > '~' && /\p{Default_Ignorable_Code_Point}/u.test(character);
}

/** Such as "U+200D". */
export function codePointOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}
