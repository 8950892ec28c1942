// The Langium front end: all that other packages may use of it.
export {
  analyse,
  type Analysis,
  analysisOf,
  describeFirstError,
  describeStoppingError,
  jobOf,
  type JobSettings,
  parseDocument,
} from './analysis';
export { describeRemedy, racesOf, raceSubject } from './diagnostics/compilation';
export { safeFixes } from './editing/fixes';
export { format } from './editing/format';
export { repairFixes } from './editing/repairs';
export { decode, type Decoded, holdsProtocol, isProtocolFile, isSkippedName } from './files';
export {
  type Code,
  CODES,
  type Finding,
  type Fix,
  hasErrors,
  type Severity,
  severityOf,
  sortAndCap,
  type Span,
} from './finding';
export { codeActionOf, diagnosticOf, quickFixes } from './diagnostics/to-lsp';
export { LangshawInlayHintProvider } from './lsp/inlay-hints';
export { plain, withoutMarkdown } from './lsp/markdown';
export { createLangshawServices } from './lsp/module';
export type { EngineResults } from './lsp/results';
export { workspaceSymbolsOf } from './lsp/symbols';
export { lineOf, spanOf } from './model/declarations';
export { rangeOf, spanAt, textEdits, touches } from './model/positions';
export { type Source, sourceOf } from './model/source';
export { parseQuery } from './query';
export { MAX_BYTES } from './syntax/refusals';
export { PROTOCOL_SNIPPET } from './template';
export { ignoreFixes, withoutIgnored } from './diagnostics/ignore';
export { checkedFindings, compiledFindings } from './diagnostics/shown';
export { titleSpan } from './diagnostics/places';
export { type RequirementStatus, requirementStatuses } from './diagnostics/requirements';
export { type Status, summarise, type Summary } from './diagnostics/summary';
export { addRequirement } from './model/edits';
export { makeOptional, obligatoryActionAt } from './editing/optional';
export { attributeAt, secrecyFixes } from './editing/secrets';
