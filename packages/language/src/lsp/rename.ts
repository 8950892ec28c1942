// Rename. Langium's checks neither that the new name is one nor that it is free.
import { type LangiumDocument } from 'langium';
import { DefaultRenameProvider } from 'langium/lsp';
import {
  LSPErrorCodes,
  type RenameParams,
  ResponseError,
  type TextDocumentPositionParams,
} from 'vscode-languageserver';
import type { Range, WorkspaceEdit } from 'vscode-languageserver-types';
import { analyse } from '../analysis';
import { applyEdits, replace, type Span } from '../finding';
import { offsetOf, rangeOf, textEdits } from '../model/positions';
import { type Source, sourceOf } from '../model/source';
import type { Occurrence } from '../model/symbols';
import { coreServices } from '../services';
import { canonical, isKind, RESERVED_WORDS, tokenSpan, WHAT_A_NAME_HOLDS } from '../syntax/tokens';
import { isTypeLine } from '../syntax/type-lines';

export class LangshawRenameProvider extends DefaultRenameProvider {
  /** Also for a name that leads nowhere, and never for the title. */
  override prepareRename(document: LangiumDocument, { position }: TextDocumentPositionParams): Range | undefined {
    const source = sourceOf(document);
    const occurrence = source.symbols.at(offsetOf(source, position));
    return occurrence && rangeOf(source, occurrence);
  }

  /** Rejects with the reason where the name is refused. */
  override async rename(document: LangiumDocument, params: RenameParams): Promise<WorkspaceEdit | undefined> {
    const source = sourceOf(document);
    const occurrence = source.symbols.at(offsetOf(source, params.position));
    if (!occurrence) throw refusal('Only a role, an action or an attribute can be renamed.');
    const newName = canonical(params.newName.trim());
    const problem = problemWith(newName, occurrence, source);
    if (problem) throw refusal(problem);
    const uses = source.symbols.named(occurrence.name, occurrence.kind);
    const unread = usesInUnreadRequirements(source, occurrence.name).filter(
      ({ offset }) => !uses.some((use) => use.offset === offset),
    );
    const edits = [...uses, ...unread].map((use) => replace(use, newName));
    const renamed = analyse(applyEdits(source.text, edits));
    const readCount = ({ protocol }: Source): number => protocol.requirements?.length ?? 0;
    if (renamed.syntax.problems.length > source.syntax.problems.length || readCount(renamed) < readCount(source)) {
      throw refusal(`"${newName}" would be misread here. Choose another name.`);
    }
    // Langium finds only the references that are linked.
    if (!occurrence.target || unread.length > 0)
      return { changes: { [source.textDocument.uri]: textEdits(source, edits) } };
    return super.rename(document, { ...params, position: rangeOf(source, occurrence).start, newName });
  }
}

/** A requirement with a slip is no part of the syntax tree, but its names must follow a rename too. */
function usesInUnreadRequirements({ syntax, symbols }: Source, name: string): Span[] {
  const words = syntax.requirements
    .flatMap((line) =>
      isTypeLine(line)
        ? line.tokens.slice(
            0,
            line.tokens.findIndex((token) => isKind(token, ':')),
          )
        : line.tokens,
    )
    .filter((token) => isKind(token, 'NAME') && canonical(token.image) === name);
  return words.filter(({ startOffset }) => !symbols.at(startOffset)?.target).map((token) => tokenSpan(token));
}

function problemWith(newName: string, { name, kind }: Occurrence, { symbols, syntax }: Source): string | undefined {
  if (RESERVED_WORDS.has(newName)) return `"${newName}" is a keyword, so it cannot be a name.`;
  const [token] = coreServices().parser.Lexer.tokenize(newName).tokens;
  if (!isKind(token, 'NAME') || token.image !== newName) return `${WHAT_A_NAME_HOLDS} It has no space.`;
  // A name that leads nowhere takes nothing away from another.
  const isBetweenKnownNames = newName !== name && symbols.named(name, kind).some(({ target }) => target);
  const rival = isBetweenKnownNames ? symbols.named(newName, kind).find(({ target }) => target) : undefined;
  if (rival)
    return `${newName} is already the name of ${rival.kind === 'role' || rival.kind === 'key' ? 'a' : 'an'} ${rival.kind}.`;
  const hidden = [name, newName].find((word) => syntax.doubtfulNames.has(word));
  return hidden && `${hidden} stands on a line that cannot be read. Mend that line first.`;
}

function refusal(message: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, message);
}
