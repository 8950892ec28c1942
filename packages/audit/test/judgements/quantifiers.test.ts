import { expect, test } from 'vitest';
import { snippet } from '../../../../test/support/texts';
import { verdictOn } from '../support';

const FREIGHT = snippet(
  'Bill',
  'P: Add(ID, K key) Close(ID, Add) Pick(ID, one K, Add); Q: Deliver(ID, K, Add); R: Bill(ID, Close, each Deliver); nogo Close -/> Add',
);
const BOOKED = ['Add K=a', 'Add K=b', 'Close', 'Deliver K=a'];

test('an action that has not waited for each is a violation, which names the binding', () => {
  expect(verdictOn(FREIGHT, [...BOOKED, 'Deliver K=b', 'Bill']).status).toBe('complete');
  expect(verdictOn(FREIGHT, [...BOOKED, 'Bill'])).toMatchObject({
    status: 'violated',
    role: 'R',
    reason: 'R performed Bill, but it waits for each Deliver, and no log has that after Add for K "b".',
  });
});

test('what a role with no log may have done is not held against it', () => {
  expect(verdictOn(FREIGHT, ['Add K=a', 'Close', 'Bill'], { silent: ['Q'] }).status).toBe('complete');
  expect(verdictOn(FREIGHT, ['Deliver K=a', 'Bill'], { silent: ['P'] }).status).toBe('complete');
});

test('two winners are a violation', () => {
  expect(verdictOn(FREIGHT, [...BOOKED, 'Pick K=a', 'Pick K=b'])).toMatchObject({
    status: 'violated',
    role: 'P',
    reason: 'P performed Pick for K "a" and Pick for K "b", but Pick may happen for just one K.',
  });
});
