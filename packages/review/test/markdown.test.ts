import { expect, test } from 'vitest';
import { markdownOf } from '../src/markdown';

const file = (name, items, isSame = false) => ({
  file: name,
  summary: 'Changed.',
  isSame,
  sections: [{ title: 'Orders', items: Array.from({ length: items }, () => ({ text: 'long_name '.repeat(300) })) }],
});

test('a long comment is cut to size, and says what it leaves out', () => {
  const one = markdownOf([file('a.lsh', 100)]);
  expect(one).toMatch(/Left out: 80 more items[^]*cut short/);
  const many = markdownOf([
    ...Array.from({ length: 5000 }, (_, index) => file(`${index}.lsh`, 0, true)),
    file('last.lsh', 1),
  ]);
  expect(many).toMatch(/^## `last.lsh`[^]*Left out: ([\d,]+) files, of which [\d,]+ unchanged/);
  expect(Math.max(one.length, many.length)).toBeLessThan(60_000);
});
