// SARIF 2.1.0, for code scanning.
import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unique } from '@langshaw/core';
import { CODES, type Severity } from '@langshaw/language';
import { VERSION } from '../version';
import type { CheckReport } from './checked';

const LEVELS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'note' };

export function sarifOf(files: readonly (CheckReport & { file: string })[]): object {
  const codes = unique(files.flatMap(({ diagnostics }) => diagnostics.map(({ code }) => code)));
  const rules = codes.map((id) => ({
    id,
    shortDescription: { text: `Langshaw: ${id}` },
    defaultConfiguration: { level: LEVELS[CODES[id].severity] },
  }));
  const results = files.flatMap(({ file, diagnostics }) =>
    diagnostics.map(({ code, severity, message, line, column, endLine, endColumn }) => ({
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: LEVELS[severity],
      message: { text: message },
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: uriOf(file) },
            region: { startLine: line, startColumn: column, endLine, endColumn },
          },
        },
      ],
    })),
  );
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'Langshaw', version: VERSION, rules } }, columnKind: 'utf16CodeUnits', results }],
  };
}

function uriOf(file: string): string {
  return isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join('/');
}
