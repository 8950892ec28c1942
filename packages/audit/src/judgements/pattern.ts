// What is left of an enactment without its values. Most enactments of a large log share a few patterns.
import { showsAction } from './entries';
import type { StoredLine } from '../enactments/line-store';

/** Longer enactments are seldom alike. */
const MAX_LINES = 64;

/**
 * Equal for two enactments only if they have the same lines but for the values, and their values are equal in the same
 * places. Undefined for a long one.
 */
export function patternOf(lines: readonly StoredLine[]): string | undefined {
  if (lines.length > MAX_LINES) return undefined;
  const known: string[] = [];
  const numbers: number[] = [];
  for (const { form, texts } of lines) {
    if (!showsAction(form)) continue;
    numbers.push(form.index);
    for (const text of texts) {
      const index = known.indexOf(text);
      numbers.push(index < 0 ? known.push(text) - 1 : index);
    }
  }
  return numbers.join();
}
