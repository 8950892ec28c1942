// Runs the `langshaw` command in this process. launch.ts calls it, and so do the tests.
import { messageOf, OUR_BUG } from '@langshaw/core';
import { CommanderError } from 'commander';
import { causeOf, EXIT, type ExitStatus } from './io/errors';
import { printError } from './io/terminal';
import { program } from './program';

export async function main(args: string[]): Promise<ExitStatus> {
  let status: ExitStatus = EXIT.fine;
  try {
    await program((result) => (status = result)).parseAsync(args, { from: 'user' });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) printError(`${messageOf(error)}. ${OUR_BUG}`);
    return error instanceof CommanderError && error.exitCode === 0 ? EXIT.fine : EXIT.misuse;
  }
}

/** When the reader of a pipe has gone, the work still ends with its true status: a verdict must not turn into success. */
export function surviveClosedPipes(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    printError(`Cannot write the output: ${causeOf(error)}.`);
    process.exit(EXIT.misuse);
  });
}
