// The commands, their flags and their help.
import { DEFAULT_BINDINGS, DEFAULT_LIMITS } from '@langshaw/core';
import { Command, InvalidArgumentError, Option } from 'commander';
import { agents, type AgentsFlags } from './commands/agents';
import { audit, type AuditFlags } from './commands/audit';
import { check, type CheckFlags } from './commands/check';
import { compile, type CompileFlags } from './commands/compile';
import { diagram, type DiagramFlags } from './commands/diagram';
import { diff, type DiffFlags } from './commands/diff';
import { find, type FindFlags } from './commands/find';
import { format } from './commands/format';
import { lsp } from './commands/lsp';
import { outcomes, type OutcomesFlags } from './commands/outcomes';
import { report, type ReportFlags } from './commands/report';
import { sees, type SeesFlags } from './commands/sees';
import { tableau, type TableauFlags } from './commands/tableau';
import type { ExitStatus } from './io/errors';
import { VERSION } from './version';
import { watch } from './watch';

const ONE_FILE = 'a file, or - for standard input';
const PATHS = 'files, folders, patterns, or - for standard input';
const WATCH = ['-w, --watch', 'run again whenever a protocol changes'] as const;

const EXAMPLES = {
  check: ['langshaw check booking.lsh', 'langshaw check --strict --format sarif protocols > langshaw.sarif'],
  compile: ['langshaw compile booking.lsh', 'langshaw compile protocols --out-dir build'],
  agents: ['langshaw agents booking.lsh --out-dir booking_agents'],
  diagram: ['langshaw diagram booking.lsh -o booking.svg', 'langshaw diagram booking.lsh --format mermaid'],
  tableau: ['langshaw tableau booking.lsh', 'langshaw tableau booking.lsh --reduction paper --format svg -o tree.svg'],
  find: ['langshaw find order.lsh "Refund and not Ship"'],
  outcomes: ['langshaw outcomes order.lsh'],
  sees: ['langshaw sees order.lsh'],
  diff: ['langshaw diff old.lsh new.lsh', 'langshaw diff --against main --format markdown protocols'],
  report: ['langshaw report order.lsh -o order.html', 'langshaw report order.lsh --against main -o order.html'],
  audit: ['langshaw audit order.lsh buyer.log seller.log'],
  format: ['langshaw format --check protocols'],
  lsp: ['langshaw lsp --stdio'],
};

const STATUSES = `
Exit status:
  0  fine
  1  an error, unsafe, not live or a violated requirement; for find, no such enactment; for audit, a violated enactment;
     for diff, a change
  2  wrong usage, or a file that cannot be read or written
  3  inconclusive`;

export function program(finish: (status: ExitStatus) => void): Command {
  const langshaw = new Command('langshaw')
    .description('Verify Langshaw protocols for safety and liveness, and compile them to BSPL.')
    .version(VERSION, '-v, --version', 'print the version')
    .helpOption('-h, --help', 'print help')
    .helpCommand('help [command]', 'print help for a command')
    .showHelpAfterError('Run "langshaw --help" for usage.')
    .addHelpText('after', examples(Object.values(EXAMPLES).map(([first]) => first)) + '\n' + STATUSES)
    .exitOverride();
  const command = (name: keyof typeof EXAMPLES, description: string): Command =>
    langshaw.command(name).description(description).addHelpText('after', examples(EXAMPLES[name]));

  withLimits(command('check', 'validate protocols, and verify safety, liveness and requirements'))
    .argument('<path...>', PATHS)
    .addOption(
      new Option('--format <format>', 'the form of the report').choices(['text', 'json', 'sarif']).default('text'),
    )
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .option('--strict', 'fail on warnings too')
    .option(...WATCH)
    .action(async (paths: string[], flags: CheckFlags) => finish(await watchable(check, paths, flags)));
  withLimits(command('compile', 'compile protocols to BSPL, on standard output by default'))
    .argument('<path...>', PATHS)
    .addOption(new Option('-o, --output <file>', 'write one protocol to this file').conflicts('outDir'))
    .option('--out-dir <folder>', 'write x.bspl in this folder for each x.lsh')
    .option('--direct', "the paper's translation alone, with no handshakes")
    .option(...WATCH)
    .action(async (paths: string[], flags: CompileFlags) => finish(await watchable(compile, paths, flags)));
  withLimits(command('agents', 'write a Python project with an agent for each role'))
    .argument('<file>', ONE_FILE)
    .requiredOption('--out-dir <folder>', "the project's folder; your role files there are kept")
    .option('--keep-version', "keep the folder's version of the protocol, so that its open enactments go on")
    .action(async (file: string, flags: AgentsFlags) => finish(await agents(file, flags)));
  withLimits(command('diagram', 'draw the whole protocol, on standard output by default'))
    .argument('<file>', ONE_FILE)
    .option('-o, --output <file>', 'write the picture to this file')
    .addOption(new Option('--format <format>', 'the form of the picture').choices(['svg', 'mermaid']).default('svg'))
    .action(async (file: string, flags: DiagramFlags) => finish(await diagram(file, flags)));
  withTimeAndMemory(command('tableau', 'print a tree of enactments, on standard output by default'))
    .argument('<file>', ONE_FILE)
    .addOption(
      new Option('--reduction <kind>', "ours, the paper's, or none")
        .choices(['exact', 'paper', 'none'])
        .default('exact'),
    )
    .addOption(
      new Option('--format <format>', 'the form of the tree').choices(['text', 'json', 'svg', 'dot']).default('text'),
    )
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .option('--bindings <count>', 'how many bindings each inner key gets', wholeNumber, 1)
    .option('-o, --output <file>', 'write the tree to this file')
    .action(async (file: string, flags: TableauFlags) => finish(await tableau(file, flags)));
  withLimits(command('find', 'find a finished enactment in which an expression holds'))
    .argument('<file>', ONE_FILE)
    .argument('<expression...>', 'actions and attributes, joined by and, or, not')
    .option('--json', 'print JSON')
    .action(async (file: string, words: string[], flags: FindFlags) =>
      finish(await find(file, words.join(' '), flags)),
    );
  withLimits(command('outcomes', 'list the ways in which an enactment can end'))
    .argument('<file>', ONE_FILE)
    .option('--json', 'print JSON, with an enactment for each way')
    .action(async (file: string, flags: OutcomesFlags) => finish(await outcomes(file, flags)));
  withLimits(command('sees', 'show which role learns which value in the compiled BSPL'))
    .argument('<file>', ONE_FILE)
    .option('--json', 'print JSON')
    .action(async (file: string, flags: SeesFlags) => finish(await sees(file, flags)));
  withLimits(command('diff', 'tell which verdicts, outcomes and messages have changed between two versions'))
    .argument('<path...>', 'the old file and the new one; with --against, files, folders or patterns')
    .option('--against <revision>', 'compare each file with itself at this git revision')
    .addOption(
      new Option('--format <format>', 'the form of the report').choices(['text', 'markdown', 'json']).default('text'),
    )
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .action(async (paths: string[], flags: DiffFlags) => finish(await diff(paths, flags)));

  withLimits(
    command('report', 'write one HTML page with all that is known of a protocol, on standard output by default'),
  )
    .argument('<file>', ONE_FILE)
    .option('-o, --output <file>', 'write the page to this file')
    .option('--against <revision>', 'open with the changes since this git revision')
    .action(async (file: string, flags: ReportFlags) => finish(await report(file, flags)));

  withLimits(command('audit', 'check the logs of running agents against the protocol'), 'each kind of enactment')
    .argument('<file>', ONE_FILE)
    .argument('<log...>', 'files with a JSON event on each line, or - for standard input')
    .option(
      '--also <path>',
      'a further version: a .lsh file, a generated project or its protocol.json; can be repeated',
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .option('--json', 'print JSON')
    .action(async (file: string, logs: string[], flags: AuditFlags) => finish(await audit(file, logs, flags)));
  command('format', 'format protocols in place')
    .argument('<path...>', PATHS)
    .option('--check', 'change nothing, and fail if a file is not formatted')
    .action(async (paths: string[], flags: { check?: boolean }) => finish(await format(paths, flags)));
  command('lsp', 'run the language server, for any editor')
    .option('--stdio', 'talk over standard input and output (the default)')
    .option('--clientProcessId <pid>', 'end when this process does')
    .action(lsp);
  return langshaw;
}

function watchable<Flags extends object>(
  command: (paths: string[], flags: Flags) => Promise<ExitStatus>,
  paths: string[],
  flags: Flags,
): Promise<ExitStatus> {
  const run = (): Promise<ExitStatus> => command(paths, flags);
  return 'watch' in flags ? watch(paths, run) : run();
}

function withLimits(command: Command, unit?: string): Command {
  const description = 'how many bindings of each key to try, where keys do not nest';
  return withTimeAndMemory(command, unit).option('--bindings <count>', description, wholeNumber, DEFAULT_BINDINGS);
}

function withTimeAndMemory(command: Command, unit = 'each file'): Command {
  return command
    .option('--timeout <seconds>', `the time limit for ${unit}`, positive, DEFAULT_LIMITS.seconds)
    .option('--memory <megabytes>', `the memory limit for ${unit}`, positive, DEFAULT_LIMITS.megabytes);
}

function positive(text: string): number {
  const value = Number(text);
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError('It must be a number above 0.');
}

function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 1 to 999.');
}

function examples(lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
