// langshaw agents
import { mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Version } from '@langshaw/agents';
import { isFailure, listOf } from '@langshaw/core';
import { causeOf, EXIT, type ExitStatus } from '../io/errors';
import { folderAt } from '../io/folder';
import { sourceNameOf } from '../io/inputs';
import { printError, Terminal } from '../io/terminal';
import { writeOutput, writeSafely } from '../io/write';
import { extras } from '../load-extras';
import { readAndVerify } from '../read-protocol';
import { bsplOf } from '../report/checked';
import { reportOnStandardError } from '../report/text';
import { type LimitFlags, Runner } from '../runner';
import { statusOf } from './check';

export interface AgentsFlags extends LimitFlags {
  outDir: string;
  keepVersion?: boolean;
}

export async function agents(file: string, flags: AgentsFlags): Promise<ExitStatus> {
  const result = await readAndVerify({ file }, new Runner(flags), { wantsBspl: true, sourceName: sourceNameOf(file) });
  if (typeof result === 'number') return result;
  reportOnStandardError(file, result);
  const isInconclusive = statusOf(result) === EXIT.inconclusive;
  const version = bsplOf(result)
    ? extras().generateAgents(result.analysis, result)
    : { problem: `Cannot generate agents: ${isInconclusive ? 'a limit was reached' : 'the source has errors'}.` };
  if (!isFailure(version)) return write(version, flags);
  printError(version.problem);
  return isInconclusive ? EXIT.inconclusive : EXIT.flawed;
}

async function write(version: Version, { outDir: folder, keepVersion }: AgentsFlags): Promise<ExitStatus> {
  try {
    const update = await extras().planUpdate(version, folderAt(folder), keepVersion);
    if (isFailure(update)) {
      printError(`Cannot write to ${folder}: ${update.problem}`);
      return EXIT.misuse;
    }
    for (const { path, content } of update.writes) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      if (typeof content === 'string') writeOutput(join(folder, path), content);
      else writeSafely(join(folder, path), content);
    }
    for (const path of update.removals) rmSync(join(folder, path), { recursive: true });
    const roles = listOf(version.contract.roles.map(({ name }) => name));
    const out = new Terminal(process.stdout);
    const summary = `Wrote agents for ${roles} in ${folder}. Its README.md says how to run them.`;
    out.print([out.paint(summary), ...update.notes.map((note) => out.paint(note, 'yellow'))]);
    return EXIT.fine;
  } catch (error) {
    printError(`Cannot write to ${folder}: ${causeOf(error)}.`);
    return EXIT.misuse;
  }
}
