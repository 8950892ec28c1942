// A checked file, compiled.
import {
  compile,
  type Compiled,
  isAboutVisibility,
  isFailure,
  type Limits,
  type Refused,
  visibilityResults,
  withRequirements,
} from '@langshaw/core';
import { compiledFindings, compileOptions } from '@langshaw/language';
import { type Checked, checked } from './checked';

export interface CompileSettings {
  sourceName?: string;
  direct: boolean;
  limits: Limits;
}

/** `compiled` is undefined where a finding says why there is no BSPL. */
export function withCompilation(source: Checked, settings: CompileSettings): Checked & { compiled?: Compiled } {
  const result = compileChecked(source, settings);
  if (!result) return source;
  const { analysis, verification, findings } = withResultsOf(source, result);
  const all = [...findings, ...compiledFindings(analysis, result)];
  if (!isFailure(result)) return { analysis, verification, findings: all, compiled: result };
  return { analysis, findings: all, verification: verification && { ...verification, stoppedBy: result.stoppedBy } };
}

/** Decides `sees` and `never sees`. It compiles only where there are any, and reports nothing else of the BSPL. */
export function withVisibility(source: Checked, limits: Limits): Checked {
  const isNeeded = source.analysis.protocol.requirements?.some(isAboutVisibility);
  const result = isNeeded && compileChecked(source, { direct: false, limits });
  return result ? withResultsOf(source, result) : source;
}

function compileChecked(
  { analysis, verification }: Checked,
  { sourceName, direct, limits }: CompileSettings,
): Compiled | Refused | undefined {
  return verification && compile(analysis.protocol, verification, compileOptions(analysis, sourceName, direct, limits));
}

function withResultsOf({ analysis, verification }: Checked, result: Compiled | Refused): Checked {
  return checked(
    analysis,
    verification && withRequirements(verification, visibilityResults(analysis.protocol, result)),
  );
}
