// The links that copy or save a picture.
import { mermaidWarning } from '@langshaw/diagram';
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
  const send = (format: Export['format'], content: string): void => {
    const warning = format === 'Mermaid' ? mermaidWarning(content) : undefined;
    host.postMessage({ type: 'export', subject, format, content, warning });
  };
  return (
    <>
      {makers.map(([format, make]) => (
        <button class="link" key={format} onClick={() => send(format, make())}>
          {format === 'SVG' ? 'Save' : 'Copy'} {format}
        </button>
      ))}
    </>
  );
}
