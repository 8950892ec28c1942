// A further version of a protocol, as an audit is given it: its text, or the protocol.json of a generated project.
import type { Failure } from '@langshaw/core';
import { analyse, describeStoppingError, type Analysis } from './analysis';

export type GivenVersion =
  /** The analysis is verifiable. Without `version`, only compiling tells which version it is. */
  | { name: string; analysis: Analysis; version?: string }
  /** It was kept from a release that did not keep the text. */
  | { name: string; analysis?: undefined; version: string };

export const CONTRACT_FILE = 'protocol.json';
const CONTRACT_FORMAT = 2;
const GIVE_THE_TEXT = 'Give the .lsh file of that version.';

export function readVersion(name: string, text: string): GivenVersion | Failure {
  const contract = objectIn(text);
  if (!contract) return /\.json$/i.test(name) ? { problem: 'It is not a JSON object.' } : withSource(name, text);
  const { format, version, source } = contract;
  if (typeof format === 'number' && format > CONTRACT_FORMAT)
    return { problem: `It is from a later release of Langshaw. ${GIVE_THE_TEXT}` };
  if (format !== CONTRACT_FORMAT || typeof version !== 'string')
    return { problem: `It names no version: it is from an earlier release, or not from Langshaw. ${GIVE_THE_TEXT}` };
  return typeof source === 'string' ? withSource(name, source, version) : { name, version };
}

function withSource(name: string, text: string, version?: string): GivenVersion | Failure {
  const analysis = analyse(text.replace(/^\uFEFF/, ''));
  const problem = describeStoppingError(analysis);
  return problem === undefined ? { name, analysis, version } : { problem };
}

function objectIn(text: string): Record<string, unknown> | undefined {
  const trimmed = text.trim();
  try {
    return trimmed.startsWith('{') ? (JSON.parse(trimmed) as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}
