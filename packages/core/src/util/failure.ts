// The one shape of an expected failure, in every package.

/** `problem` is a sentence for the user. */
export interface Failure {
  problem: string;
}

export function isFailure(result: unknown): result is Failure {
  return typeof result === 'object' && result !== null && 'problem' in result;
}

/** Follows the report of any exception that we did not expect. */
export const OUR_BUG = 'This is a bug in Langshaw, not in your protocol. Please report it.';
