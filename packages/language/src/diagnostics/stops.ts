// Why verification has ended early, in words.
import { OUR_BUG, type Stop } from '@langshaw/core';

const STOPS: Record<Stop, string> = {
  time: 'reached its time limit',
  memory: 'reached its memory limit',
  cancelled: 'was cancelled',
  crash: 'crashed',
};

/** `rest` completes "Verification was cancelled …". */
export function describeStop(stop: Stop, rest: string): string {
  if (stop === 'crash') return `Verification ${STOPS[stop]} ${rest}. ${OUR_BUG}`;
  const advice = stop === 'time' || stop === 'memory' ? ' Raise the limit, or split the protocol.' : '';
  return `Verification ${STOPS[stop]} ${rest}.${advice}`;
}
