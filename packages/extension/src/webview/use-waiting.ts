// Lets the frame know that a tab still shows an earlier answer.
import { createContext } from 'preact';
import { useContext, useLayoutEffect } from 'preact/hooks';

/** Adds to the number of answers that the tab waits for. */
export const Waiting = createContext<(change: 1 | -1) => void>(() => undefined);

export function useWaiting(isWaiting: boolean): void {
  const count = useContext(Waiting);
  useLayoutEffect(() => {
    if (!isWaiting) return undefined;
    count(1);
    return () => count(-1);
  }, [isWaiting]);
}
