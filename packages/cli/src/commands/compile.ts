// langshaw compile
import { mkdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { describeAssurance, countOf, groupBy, listOf } from '@langshaw/core';
import { causeOf, EXIT, type ExitStatus, worstStatus } from '../io/errors';
import { expand, identityOf, type Path, sourceNameOf, STANDARD_INPUT } from '../io/inputs';
import { printError, Terminal } from '../io/terminal';
import { writeOutput } from '../io/write';
import { readAndVerify } from '../read-protocol';
import { bsplOf } from '../report/checked';
import { reportOnStandardError } from '../report/text';
import { type LimitFlags, Runner } from '../runner';
import { statusOf } from './check';

export interface CompileFlags extends LimitFlags {
  output?: string;
  outDir?: string;
  direct?: boolean;
}

/** With no target, the BSPL goes to standard output. */
type Job = Path & { target?: string };

export async function compile(paths: string[], flags: CompileFlags): Promise<ExitStatus> {
  const jobs = (await expand(paths)).map((path): Job => ({ ...path, target: targetOf(path, flags) }));
  const clash = clashAmong(jobs, flags);
  if (clash) {
    printError(clash);
    return EXIT.misuse;
  }
  const runner = new Runner(flags);
  const statuses: ExitStatus[] = [];
  for (const job of jobs) if (!runner.interrupted) statuses.push(await compileOne(job, runner, flags));
  return worstStatus(statuses);
}

async function compileOne(job: Job, runner: Runner, { direct = false, outDir }: CompileFlags): Promise<ExitStatus> {
  const { file, target } = job;
  const result = await readAndVerify(job, runner, { wantsBspl: true, sourceName: sourceNameOf(file), direct });
  if (typeof result === 'number') return result;
  const compiled = bsplOf(result);
  reportOnStandardError(file, result);
  if (compiled && target === undefined) process.stdout.write(compiled.text);
  if (!compiled || target === undefined) return statusOf(result);
  try {
    if (outDir !== undefined) mkdirSync(outDir, { recursive: true });
    writeOutput(target, compiled.text);
  } catch (error) {
    printError(`Cannot write ${target}: ${causeOf(error)}.`);
    return EXIT.misuse;
  }
  const out = new Terminal(process.stderr);
  out.print([
    out.paint(`Wrote ${target}: ${countOf(compiled.schemas.length, 'message')}, ${describeAssurance(compiled)}.`),
  ]);
  return statusOf(result);
}

function targetOf({ file, problem }: Path, { output, outDir }: CompileFlags): string | undefined {
  if (problem !== undefined) return undefined;
  if (outDir === undefined) return output === '-' ? undefined : output;
  return join(outDir, `${file === STANDARD_INPUT ? 'stdin' : parse(file).name}.bspl`);
}

function clashAmong(jobs: Job[], { output }: CompileFlags): string | undefined {
  if (output !== undefined && jobs.length > 1)
    return `-o takes one protocol, and there are ${jobs.length}. Use --out-dir.`;
  const identity = (path: string): string => {
    const real = identityOf(path);
    return process.platform === 'win32' || process.platform === 'darwin' ? real.toLowerCase() : real;
  };
  const sources = new Set(jobs.map(({ file }) => identity(file)));
  for (const [place, sharers] of groupBy(
    jobs.filter(({ target }) => target !== undefined),
    ({ target = '' }) => identity(target),
  )) {
    const [{ target }] = sharers;
    if (sources.has(place)) return `${target} is a source, and would be overwritten. Nothing was written.`;
    if (sharers.length > 1)
      return `${listOf(sharers.map(({ file }) => file))} would each be written to ${target}. Nothing was written.`;
  }
  return undefined;
}
