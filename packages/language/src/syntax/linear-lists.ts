// Keeps parsing linear in the length of a list. docs/architecture.md has the measurement.
import type { IToken } from 'chevrotain';
import { CstNodeBuilder } from 'langium';

// eslint-disable-next-line @typescript-eslint/unbound-method -- It is called on a builder below.
const { addHiddenNodes } = CstNodeBuilder.prototype;

/**
 * Before each member of a list, Langium searches the whole list for the place of the comments there, even where there
 * are none. Its node builder is no service, so this wraps the public method of its class.
 */
export function skipEmptyHiddenNodes(): void {
  CstNodeBuilder.prototype.addHiddenNodes = function (this: CstNodeBuilder, tokens: IToken[]): void {
    if (tokens.length > 0) addHiddenNodes.call(this, tokens);
  };
}
