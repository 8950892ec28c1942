// Runs `git` with no shell. A path is never taken for a pattern.
import { execFile } from 'node:child_process';

const MAX_OUTPUT_BYTES = 256 * 2 ** 20;

/** Its message is a sentence for the user, with all that git has said. */
export class GitProblem extends Error {}

export class Git {
  constructor(private readonly program = 'git') {}

  /** Throws a `GitProblem` where git fails. */
  bytes(folder: string, args: string[], variables: Record<string, string> = {}): Promise<Buffer> {
    // In a hook, git sets the last three for its own repository.
    const env = {
      ...process.env,
      ...variables,
      LC_ALL: 'C',
      GIT_DIR: undefined,
      GIT_WORK_TREE: undefined,
      GIT_INDEX_FILE: undefined,
    };
    const options = { env, encoding: 'buffer', maxBuffer: MAX_OUTPUT_BYTES, windowsHide: true } as const;
    return new Promise((resolve, reject) => {
      execFile(this.program, ['--literal-pathspecs', '-C', folder, ...args], options, (error, output, complaint) => {
        if (!error) return resolve(output);
        const cause = complaint.toString().replace(/\s+/g, ' ').trim() || error.message;
        reject(
          new GitProblem(error.code === 'ENOENT' ? 'Cannot run git: it is not installed.' : `git has failed: ${cause}`),
        );
      });
    });
  }

  /** The output, less the line break at its end. */
  async text(folder: string, ...args: string[]): Promise<string> {
    return (await this.bytes(folder, args)).toString().replace(/\n$/, '');
  }

  /** The fields of an output that -z has separated. */
  async fields(folder: string, ...args: string[]): Promise<string[]> {
    return (await this.text(folder, ...args)).split('\0').slice(0, -1);
  }
}
