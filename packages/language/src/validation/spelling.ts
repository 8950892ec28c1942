// "Did you mean".
import { distance } from 'fastest-levenshtein';

const MAX_LENGTH_COMPARED = 64;

/** The candidate that `word` most likely misspells, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > MAX_LENGTH_COMPARED) return undefined;
  const lower = word.toLowerCase();
  let best: string | undefined;
  let least = Math.floor(word.length / 3) + 1;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= least) continue;
    const other = candidate.toLowerCase();
    const edits = distance(lower, other);
    const swapped = edits === 2 && [...lower].sort().join() === [...other].sort().join();
    // "cake" only rhymes with "Bake": one slip seldom changes both the first letter and its case.
    const rhymes =
      lower.length === other.length && lower[0] !== other[0] && (lower[0] === word[0]) !== (other[0] === candidate[0]);
    const cost = swapped ? 1 : edits + Number(rhymes);
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}
