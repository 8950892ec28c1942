// Random texts: examples with damage, and examples laid out in odd ways.
import fc from 'fast-check';
import { EXAMPLES, TIDY } from '../../../test/support/texts';
import { scan } from './support';

const TEXTS = [
  ...Object.values(EXAMPLES),
  TIDY,
  TIDY.replace('Return or Refuse', '(Return and (fee, bike)) or\nRefuse').replace(
    '(ID, fee)',
    '(\nID,\nfee or Unlock,\n)',
  ),
];
const SCRAPS = [
  ...'who what do sayso nono nogo key and or Who not in ID Ask Rider fee constructor __proto__ ( ) , : > < -/> -> - [ ] # // " 🚲 é ↛'.split(
    ' ',
  ),
  '\n',
  '\r',
  '\r\n',
  ' ',
  '\t',
  '\uFEFF',
  '\u200B',
  '\u2028',
  '\u0301',
  '\uD83D',
  '\u001A',
  '()',
  ',,',
  '\nP: A(ID)\n',
];

export function damagedTexts(): fc.Arbitrary<string> {
  const scrap = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom('', ...SCRAPS) },
    { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 4 }) },
  );
  const splices = fc.array(fc.tuple(fc.noBias(fc.nat(9999)), fc.constantFrom(0, 0, 1, 1, 2, 5, 30), scrap), {
    minLength: 1,
    maxLength: 6,
  });
  const damaged = fc.tuple(fc.constantFrom(...TEXTS), splices).map(([text, cuts]) => {
    const pieces = text.split(/\b|(?=\n)/);
    for (const [place, length, insertion] of cuts) pieces.splice(place % (pieces.length + 1), length, insertion);
    return pieces.join('');
  });
  return fc.oneof(
    { weight: 9, arbitrary: damaged },
    { weight: 1, arbitrary: fc.array(scrap, { maxLength: 40 }).map((scraps) => scraps.join(' ')) },
  );
}

/** Each still parses. */
export function untidyTexts(): fc.Arbitrary<string> {
  const dice = fc.noBias(fc.array(fc.nat(999), { minLength: 60, maxLength: 60 }));
  return fc
    .tuple(fc.constantFrom(...TEXTS), fc.constantFrom('\n', '\r\n', '\r'), fc.constantFrom('', '\uFEFF'), dice)
    .map(([text, eol, mark, numbers]) => {
      let next = 0;
      const pick = (...options: string[]): string => options[numbers[next++ % numbers.length] % options.length];
      const lineEnd = (): string =>
        pick('', ' ', '# tail, (', '  // do  ') +
        pick('\n', '\n', '\n\n\n', '\n  # alone\n', '\n//\n \n') +
        pick('', ' ', '\t', '      ');
      const tokens = scan(text);
      const laidOut = tokens.map((token, index) => {
        const breaks = tokens[index + 1]?.line !== token.line || (token.text === ',' && pick('', '', 'break'));
        return token.text + (breaks ? lineEnd() : pick(' ', '   ', '\t', '\u00A0'));
      });
      return (
        mark +
        pick('', '\n\n', ' # top\n')
          .concat(...laidOut)
          .replaceAll('\n', eol)
      );
    });
}

/** Texts in which names are swapped for others, repeated, marked as keys or dropped. Most of them still parse. */
export function misnamedTexts(): fc.Arbitrary<string> {
  const forms = [
    'OTHER',
    'OTHER',
    'NAME, OTHER',
    'NAME, NAME',
    'NAME, (NAME)',
    'NAME, NAME key',
    'NAME or NAME',
    'NAME key',
    'Sub key',
    'NAMEs',
    '',
  ];
  const change = fc.tuple(fc.noBias(fc.nat(999)), fc.noBias(fc.nat(999)), fc.constantFrom(...forms));
  return fc.tuple(fc.constantFrom(...TEXTS), fc.array(change, { minLength: 1, maxLength: 2 })).map(([start, changes]) =>
    changes.reduce((text, [place, otherPlace, form]) => {
      const names = scan(text).filter(
        (token) => /^\w+$/.test(token.text) && !/^(who|what|do|sayso|nono|nogo)$/.test(token.text),
      );
      const [name, other] = [place, otherPlace].map((index) => names[index % names.length]);
      const rest = text.slice(name.end);
      return (
        text.slice(0, name.offset) +
        form.replaceAll('NAME', name.text).replace('OTHER', other.text) +
        (form ? rest : rest.replace(/^, /, ''))
      );
    }, start),
  );
}
