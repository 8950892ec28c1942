// A text with all that the engine has found out about it.
import { remainingStages, type Results, type Work } from '@langshaw/core';
import { type Analysis, jobOf, type JobSettings } from '@langshaw/language';

/** It has no results where an error stops verification. */
export interface CheckedText extends Results {
  analysis: Analysis;
}

/** Performs the stages that the text still lacks, the compiler included. */
export function* fullyChecked(
  { analysis, verification, compilation }: CheckedText,
  settings: JobSettings,
): Work<CheckedText> {
  if (!analysis.verifiable) return { analysis };
  const job = jobOf(analysis, { ...settings, wantsBspl: true });
  return { analysis, ...(yield* remainingStages(job, { verification, compilation })) };
}
