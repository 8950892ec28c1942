// The line to the extension.
import type { AnswerTo, ParamsOf, Question } from '@langshaw/server';
import type { FromWebview, ToWebview } from '../explorer/messages';

declare function acquireVsCodeApi(): {
  postMessage: (message: FromWebview) => void;
  getState: () => unknown;
  setState: (state: unknown) => void;
};

export const host = acquireVsCodeApi();

const waiting = new Map<number, (answer: AnswerTo<Question>) => void>();
let questions = 0;

/** Returns what stops the listening. */
export function listen(listener: (message: ToWebview) => void): () => void {
  const forward = ({ data }: MessageEvent<ToWebview>): void => listener(data);
  addEventListener('message', forward);
  return () => removeEventListener('message', forward);
}

listen((message) => {
  if (message.type !== 'answer') return;
  waiting.get(message.id)?.(message.answer);
  waiting.delete(message.id);
});

export function ask<Name extends Question>(
  name: Name,
  params: ParamsOf<Name>,
  signal: AbortSignal,
): Promise<AnswerTo<Name>> {
  const id = questions++;
  host.postMessage({ type: 'ask', id, name, params });
  signal.addEventListener('abort', () => waiting.has(id) && host.postMessage({ type: 'cancel', id }));
  return new Promise((resolve) => waiting.set(id, resolve));
}
