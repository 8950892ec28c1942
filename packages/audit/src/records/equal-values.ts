// When two JSON values are equal. docs/vectors/equal-values.json has examples, which the agents' runtime meets too.
//
// A float cannot tell long numbers apart. So a text that has one is parsed twice, the second time with its numbers in
// quotes. That second value is called the spelling of the first.
import { closingQuoteOf, isObject, type JsonObject } from './json-text';

/** Any other number has at most 15 digits, so its float prints as its exact value. */
const LONG_NUMBER = /[:,[]\s*-?(?:[\d.]{16}|[\d.]+[eE][+-]?\d+\s*[,\]}])/;
const NUMBER_PARTS = /^(-?)(\d+)\.?(\d*)(?:[eE]\+?(-?\d+))?$/;
const MAX_TRAILING_ZEROS = 100n;
/** As JavaScript prints a float. */
const MAX_LEADING_ZEROS = 5n;

/** Equal for equal values, and only for those. */
export function canonicalJson(value: unknown, spelling?: unknown): string {
  if (typeof value === 'number' && typeof spelling === 'string') return exactNumber(asRead(value, spelling));
  if (Array.isArray(value)) {
    const items = value.map((item, index) => canonicalJson(item, (spelling as unknown[] | undefined)?.[index]));
    return `[${items.join()}]`;
  }
  if (!isObject(value)) return JSON.stringify(value);
  const fields = Object.entries(value).map(
    ([name, part]) => `${JSON.stringify(name)}:${canonicalJson(part, (spelling as JsonObject | undefined)?.[name])}`,
  );
  return `{${fields.sort().join()}}`;
}

/** For the valid JSON of an object. Undefined where floats are exact for all of its numbers. */
export function spellingOf(text: string): JsonObject | undefined {
  if (!LONG_NUMBER.test(text)) return undefined;
  const tokens = /"|-?\d[\d.eE+-]*/g;
  let quoted = '';
  let copied = 0;
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    if (token[0] === '"') {
      tokens.lastIndex = closingQuoteOf(text, token.index) + 1;
      continue;
    }
    quoted += `${text.slice(copied, token.index)}"${token[0]}"`;
    copied = tokens.lastIndex;
  }
  return JSON.parse(quoted + text.slice(copied)) as JsonObject;
}

/** An integer is read exactly. A number with a fraction or an exponent is read as a 64-bit float, as agents read it. */
function asRead(float: number, written: string): string {
  return /^-?\d+$/.test(written) || !Number.isFinite(float) ? written : String(float);
}

/** The one way to write this decimal value. For a short number, it is how JavaScript prints it. */
function exactNumber(written: string): string {
  const [, sign, whole, fraction, exponent = '0'] = NUMBER_PARTS.exec(written) ?? [];
  const padded = (whole + fraction).replace(/^0+/, '');
  if (padded === '') return '0';
  let { length } = padded;
  while (padded[length - 1] === '0') length--;
  const digits = padded.slice(0, length);
  // The value is 0.digits times ten to this power.
  const point = BigInt(exponent) + BigInt(padded.length - fraction.length);
  if (point > BigInt(length) + MAX_TRAILING_ZEROS || point < -MAX_LEADING_ZEROS)
    return `${sign}${withPoint(digits, 1)}e${point - 1n}`;
  return sign + withPoint(digits, Number(point));
}

function withPoint(digits: string, point: number): string {
  if (point <= 0) return `0.${'0'.repeat(-point)}${digits}`;
  return point >= digits.length ? digits.padEnd(point, '0') : `${digits.slice(0, point)}.${digits.slice(point)}`;
}
