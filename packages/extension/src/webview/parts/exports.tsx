// The menu that copies or saves a picture.
import { mermaidWarning } from '@langshaw/diagram';
import type { JSX } from 'preact';
import type { Export } from '../../explorer/messages';
import { host } from '../host';
import { Menu } from './menu';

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
  const commands = makers.map(([format, make]) => ({
    label: `${format === 'SVG' ? 'Save' : 'Copy'} ${format}`,
    run: () => send(format, make()),
  }));
  return <Menu label="Export" commands={commands} />;
}
