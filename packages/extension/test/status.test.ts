import { expect, test } from 'vitest';
import { displayOf } from '../src/status';

test('with no report on the current text, the display is never a verdict', () => {
  expect([displayOf(undefined, false).label, displayOf(undefined, true).label]).toEqual(['verifying', 'inconclusive']);
});
