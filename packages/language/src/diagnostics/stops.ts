// Why verification has ended early, in words.
import type { Stop } from '@langshaw/core';

const STOPS: Record<Stop, string> = {
  time: 'reached its time limit',
  memory: 'reached its memory limit',
  cancelled: 'was cancelled',
  crash: 'stopped unexpectedly',
};

/** `rest` completes "Verification was cancelled …". */
export function describeStop(stop: Stop, rest: string): string {
  const advice = stop === 'time' || stop === 'memory' ? ' Raise the limit, or split the protocol.' : '';
  return `Verification ${STOPS[stop]} ${rest}.${advice}`;
}
