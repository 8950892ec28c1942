#!/usr/bin/env node
// The entry of the `langshaw` command.
import { messageOf, OUR_BUG } from '@langshaw/core';
import { CommanderError } from 'commander';
import { causeOf, EXIT } from './io/errors';
import { printError } from './io/terminal';
import { program } from './program';

// When the reader of a pipe has gone, the work still ends with its true status: a verdict must not turn into success.
process.stderr.on('error', () => undefined);
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  printError(`Cannot write the output: ${causeOf(error)}.`);
  process.exit(EXIT.misuse);
});

program((status) => (process.exitCode = status))
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) printError(`${messageOf(error)}. ${OUR_BUG}`);
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.fine : EXIT.misuse;
  });
