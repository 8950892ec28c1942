// The links that copy or save a picture.
import type { JSX } from 'preact';
import type { Export } from '../../explorer/messages';
import { host } from '../host';

interface Props {
  subject: Export['subject'];
  /** What makes each format. */
  formats: Partial<Record<Export['format'], () => string>>;
}

export function Exports({ subject, formats }: Props): JSX.Element {
  const makers = Object.entries(formats) as [Export['format'], () => string][];
  return (
    <>
      {makers.map(([format, make]) => (
        <button
          class="link"
          key={format}
          onClick={() => host.postMessage({ type: 'export', subject, format, content: make() })}
        >
          {format === 'SVG' ? 'Save' : 'Copy'} {format}
        </button>
      ))}
    </>
  );
}
