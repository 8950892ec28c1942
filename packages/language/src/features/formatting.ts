// The formatter as edits.
import type { FormattingOptions, Range, TextEdit } from 'vscode-languageserver-types';
import type { Source } from '../analysis';
import { format } from '../editing/format';
import { type Edit, replace } from '../finding';
import { scan } from '../syntax/tokens';
import { spanAt, textEdits, touches } from './positions';

/** An edit for each gap between tokens that changes, so that cursors and marks stay in place. */
export function formattingEdits(
  source: Source,
  { insertSpaces, tabSize }: FormattingOptions,
  range?: Range,
): TextEdit[] {
  const { text } = source;
  const formatted = format(text, insertSpaces ? ' '.repeat(Math.min(16, Math.max(1, tabSize))) : '\t');
  if (formatted === undefined) return [];
  const [before, after] = [gapsOf(text), gapsOf(formatted)];
  const edits = before.flatMap((gap, index) =>
    gap.text === after[index].text ? [] : [replace(gap, after[index].text)],
  );
  return textEdits(source, range ? edits.filter((edit) => touches(edit, spanAt(source, range))) : edits);
}

/** The formatter keeps every token, so a text and its formatted form have the same number of gaps. */
function gapsOf(text: string): Edit[] {
  const tokens = scan(text);
  const starts = [0, ...tokens.map((token) => token.offset + token.text.trimEnd().length)];
  return starts.map((offset, index) => {
    const end = tokens[index]?.offset ?? text.length;
    return { offset, end, text: text.slice(offset, end) };
  });
}
