// A checked file, compiled.
import { compile, type Compiled } from '@langshaw/core';
import { compileFindings, compileOptions } from '@langshaw/language';
import type { Checked } from './checked';

/** `compiled` is undefined where a finding says why there is no BSPL. */
export function withCompilation(
  source: Checked,
  sourceName: string | undefined,
  direct: boolean,
): Checked & { compiled?: Compiled } {
  const { analysis, verification, findings } = source;
  if (!verification) return source;
  const result = compile(analysis.protocol, verification, compileOptions(analysis, sourceName, direct));
  return {
    ...source,
    findings: [...findings, ...compileFindings(analysis, verification, result)],
    compiled: 'refusal' in result ? undefined : result,
  };
}
