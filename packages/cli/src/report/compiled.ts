// A checked file, compiled.
import { compileFindings, compileOptions, withoutIgnored } from '@langshaw/language';
import { compile, type Compiled, isFailure } from '@langshaw/core';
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
    findings: [...findings, ...withoutIgnored(analysis, compileFindings(analysis, verification, result))],
    compiled: isFailure(result) ? undefined : result,
  };
}
