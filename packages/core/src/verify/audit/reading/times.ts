// The time of a line.

const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/;
/** As the agents print it. */
const UTC_TIME = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}\d*(?:Z|\+00:00)$/;
const ZERO = '0'.charCodeAt(0);

/** `Date.parse` is slow, and most lines are from the same day as the one before. */
let lastDay = { date: '1970-01-01', start: 0 };

/** In milliseconds since 1970. NaN for anything but a time in ISO 8601. */
export function timeOf(time: unknown): number {
  if (typeof time !== 'string') return NaN;
  if (!UTC_TIME.test(time)) return ISO_TIME.test(time) ? Date.parse(time) : NaN;
  const date = time.slice(0, 10);
  if (date !== lastDay.date) lastDay = { date, start: Date.parse(date) };
  const seconds = 3600 * numberAt(time, 11, 13) + 60 * numberAt(time, 14, 16) + numberAt(time, 17, 19);
  return lastDay.start + 1000 * seconds + numberAt(time, 20, 23);
}

function numberAt(text: string, start: number, end: number): number {
  let number = 0;
  for (let index = start; index < end; index++) number = 10 * number + text.charCodeAt(index) - ZERO;
  return number;
}
