// Finds where objects start and end in JSON text that may be cut or damaged.

export type JsonObject = Record<string, unknown>;

export interface Scan {
  /** Just after the bracket that closed the last open one. Undefined where the text ended first. */
  end?: number;
  /** Whether the text ended inside a string. */
  isInString: boolean;
}

/** Follows the brackets from `start`. `open` has those that are open, and is kept up to date. */
export function scan(text: string, start: number, open: string[]): Scan {
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (character === '"') index = closingQuoteOf(text, index);
    if (index < 0) return { isInString: true };
    if (character === '{' || character === '[') open.push(character);
    if (character !== '}' && character !== ']') continue;
    open.pop();
    if (open.length === 0) return { end: index + 1, isInString: false };
  }
  return { isInString: false };
}

/** The index of the quote that ends a string, or -1. */
export function closingQuoteOf(text: string, opening: number): number {
  let index = text.indexOf('"', opening + 1);
  while (index >= 0 && isEscaped(text, index)) index = text.indexOf('"', index + 1);
  return index;
}

/** Where the object starts that ends just before `end`, or -1. What stands before that object does not matter. */
export function startOfObjectBefore(text: string, end: number): number {
  if (text[end - 1] !== '}') return -1;
  let depth = 0;
  let isInString = false;
  for (let index = end - 1; index >= 0; index--) {
    const character = text[index];
    if (character === '"' && !(isInString && isEscaped(text, index))) isInString = !isInString;
    if (isInString) continue;
    if (character === '}') depth++;
    if (character === '{' && --depth === 0) return index;
  }
  return -1;
}

export function parseObject(text: string): JsonObject | undefined {
  // Throwing is slow, and `JSON.parse` would throw on each line of a file that is no log.
  if (!text.startsWith('{') || !text.endsWith('}')) return undefined;
  try {
    return JSON.parse(text) as JsonObject;
  } catch {
    return undefined;
  }
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isEscaped(text: string, index: number): boolean {
  let before = index - 1;
  while (text[before] === '\\') before--;
  return (index - before) % 2 === 0;
}
