// SARIF 2.1.0, for code scanning.
import { enactmentsOf, printEvent } from '@langshaw/core';
import { type Code, CODES, type Severity, spanOf, withoutMarkdown } from '@langshaw/language';
import { STANDARD_INPUT } from '../io/inputs';
import { uriOf } from '../io/uri';
import { extras } from '../load-extras';
import { VERSION } from '../version';
import { type Checked, type CheckReport, type Place, placeOf, shownFindings } from './checked';

/** A counterexample as the places of its actions. */
type Flow = { text: string; place: Place }[];

export interface FileReport extends CheckReport {
  file: string;
  /** One for each diagnostic. It is empty where that has no counterexample. */
  flows?: Flow[];
}

const LEVELS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'note' };
/** Standard input has no address, so results point at this artifact by its index. */
const STREAM = { description: { text: 'standard input' }, roles: ['standardStream'] };

export function sarifOf(files: readonly FileReport[]): object {
  const codes = Object.keys(CODES) as Code[];
  const results = files.flatMap(({ file, diagnostics, flows }) =>
    diagnostics.map((diagnostic, index) => ({
      ruleId: diagnostic.code,
      ruleIndex: codes.indexOf(diagnostic.code),
      level: LEVELS[diagnostic.severity],
      message: messageOf(diagnostic.message),
      locations: [locationOf(file, diagnostic)],
      codeFlows: flows?.[index].length ? [codeFlowOf(file, flows[index])] : undefined,
    })),
  );
  const sections = extras().DIAGNOSTICS_MANUAL.replaceAll('\r', '').split(/^## /m);
  const run = {
    tool: { driver: { name: 'Langshaw', version: VERSION, rules: codes.map((code) => ruleOf(code, sections)) } },
    artifacts: files.some(({ file }) => file === STANDARD_INPUT) ? [STREAM] : undefined,
    columnKind: 'utf16CodeUnits',
    results,
  };
  return { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
}

export function flowsOf({ analysis, verification, findings }: Checked): Flow[] {
  const enactments = verification && enactmentsOf(verification);
  return shownFindings(analysis, findings).map(({ subject = '' }) =>
    (enactments?.get(subject)?.steps ?? []).flatMap((events, index) =>
      events.flatMap((event, position) => {
        const node = analysis.symbols.actions.get(event.action);
        const text = `Step ${index + 1}${position > 0 ? ', at the same moment' : ''}: ${event.role} performs ${printEvent(event)}`;
        return node ? [{ text, place: placeOf(analysis, spanOf(node)) }] : [];
      }),
    ),
  );
}

/** The words are those of the code's section in the manual. */
function ruleOf(code: Code, sections: readonly string[]): object {
  const section = sections.find((text) => text.startsWith(`${code}\n`))?.slice(code.length) ?? '';
  // The manual's links lead to its other pages, which a viewer does not have.
  const markdown = section
    .trim()
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/^```.*/gm, '```');
  const description = withoutMarkdown(markdown.split('\n\n')[0]).replaceAll('\n', ' ');
  return {
    id: code,
    shortDescription: { text: `Langshaw: ${code}` },
    fullDescription: messageOf(description),
    help: { ...messageOf(withoutMarkdown(markdown)), markdown: messageOf(markdown).text },
    defaultConfiguration: { level: LEVELS[CODES[code].severity] },
  };
}

function codeFlowOf(file: string, flow: Flow): object {
  // SARIF demands a number of its own for each, so only the message says that two actions share a step.
  const locations = flow.map(({ text, place }, index) => ({
    executionOrder: index + 1,
    location: { ...locationOf(file, place), message: messageOf(text) },
  }));
  return { message: { text: 'Counterexample' }, threadFlows: [{ locations }] };
}

function locationOf(file: string, { line, column, endLine, endColumn }: Place): object {
  const artifactLocation = file === STANDARD_INPUT ? { index: 0 } : { uri: uriOf(file) };
  return {
    physicalLocation: { artifactLocation, region: { startLine: line, startColumn: column, endLine, endColumn } },
  };
}

/** A single brace would start a placeholder. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, '$&$&') };
}
