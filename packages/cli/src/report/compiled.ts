// A checked file, compiled.
import { compile, type Compiled, isFailure, type Limits } from '@langshaw/core';
import { compileFindings, compileOptions, withoutIgnored } from '@langshaw/language';
import type { Checked } from './checked';

export interface CompileSettings {
  sourceName?: string;
  direct: boolean;
  limits: Limits;
}

/** `compiled` is undefined where a finding says why there is no BSPL. */
export function withCompilation(
  source: Checked,
  { sourceName, direct, limits }: CompileSettings,
): Checked & { compiled?: Compiled } {
  const { analysis, verification, findings } = source;
  if (!verification) return source;
  const result = compile(analysis.protocol, verification, compileOptions(analysis, sourceName, direct, limits));
  const all = [...findings, ...withoutIgnored(analysis, compileFindings(analysis, result))];
  if (!isFailure(result)) return { ...source, findings: all, compiled: result };
  return { ...source, findings: all, verification: { ...verification, stoppedBy: result.stoppedBy } };
}
