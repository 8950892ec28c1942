// A hook for what the server says about the current text.
import type { AnswerTo, ParamsOf, Question, Questions } from '@langshaw/server';
import { useEffect, useRef, useState } from 'preact/hooks';
import { ask } from './host';
import { useWaiting } from './use-waiting';

export interface Asked<Name extends Question> {
  /** The last one, kept while the text is broken or the next is on its way. */
  value?: Questions[Name]['value'];
  problem?: string;
  /** The answer is not yet about these parameters and this version. */
  pending: boolean;
  cancel: () => void;
}

/** Asks again when the parameters or the version change. With either undefined, it asks nothing. */
export function useAnswer<Name extends Question>(
  name: Name,
  params: ParamsOf<Name> | undefined,
  version: number | undefined,
): Asked<Name> {
  const key = params && version !== undefined ? JSON.stringify([params, version]) : undefined;
  const [state, setState] = useState<{
    key?: string;
    version?: number;
    value?: Questions[Name]['value'];
    problem?: string;
  }>({});
  const asking = useRef<AbortController | undefined>(undefined);
  useEffect(() => {
    if (!params || key === undefined) return undefined;
    const controller = (asking.current = new AbortController());
    void ask(name, params, controller.signal).then((answer: AnswerTo<Name>) => {
      if (controller.signal.aborted) return;
      // A problem with a newer text is told by the banner, and the content stays.
      if ('value' in answer) setState({ key, version, value: answer.value });
      else if (answer.version === version) setState({ key, problem: answer.problem });
    });
    return () => controller.abort();
  }, [key]);
  useWaiting(key !== undefined && state.value !== undefined && state.version !== version);
  const cancel = (): void => {
    asking.current?.abort();
    setState({ key, problem: 'Cancelled.' });
  };
  return { value: state.value, problem: state.problem, pending: key !== undefined && state.key !== key, cancel };
}
