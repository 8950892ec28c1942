import { expect, test } from 'vitest';
import { actionAt } from '../../src/webview/action-at';

test('where actions share a line, the cursor picks the one that it is on or before', () => {
  const on = (line, start, end) => ({ start: { line, character: start }, end: { line, character: end } });
  const declarations = [on(0, 5, 10), on(1, 5, 10), on(1, 11, 20)];
  expect([0, 7, 11, 15, 30].map((character) => actionAt(declarations, { line: 1, character }))).toEqual([
    1, 1, 2, 2, 2,
  ]);
  expect(actionAt(declarations, { line: 2, character: 0 })).toBe(-1);
});
