// Files as they were at a git revision. It runs `git` with no shell, and a revision or a path is never taken for an option.
import { execFile } from 'node:child_process';
import { realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { clip, type Failure, isFailure } from '@langshaw/core';

const MAX_OUTPUT_BYTES = 256 * 2 ** 20;

export class Commit {
  private constructor(
    /** The top of the working tree. */
    private readonly root: string,
    private readonly id: string,
    /** The file that git changes at each commit and checkout. */
    readonly headLog: string,
  ) {}

  /** In the repository around the path, which need not exist. */
  static async find(revision: string, path: string): Promise<Commit | Failure> {
    const place = await git(existingFolderAround(path), 'rev-parse', '--show-toplevel', '--absolute-git-dir');
    if (isFailure(place))
      return /not a git repository/i.test(place.problem) ? { problem: `${path} is in no git repository.` } : place;
    const [root, gitFolder] = place.toString().split('\n');
    const id = await git(root, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`);
    if (isFailure(id) || !/^[0-9a-f]+\n$/.test(id.toString()))
      return { problem: `The git repository of ${path} has no revision "${clip(revision)}".` };
    return new Commit(realpathSync.native(root), id.toString().trim(), join(gitFolder, 'logs', 'HEAD'));
  }

  /** Undefined where the commit has no such file. */
  async read(path: string): Promise<Uint8Array | undefined | Failure> {
    const files = await this.filesAt(path);
    if (isFailure(files)) return files;
    const blob = files.get('');
    return blob === undefined ? undefined : git(this.root, 'cat-file', 'blob', blob);
  }

  /** The blob of each file at or under the path, by the rest of its path. */
  async filesAt(path: string): Promise<Map<string, string> | Failure> {
    const name = relative(this.root, realPathOf(path)).replaceAll(sep, '/');
    const listing = await git(this.root, 'ls-tree', '-r', '-z', this.id, '--', name || '.');
    if (isFailure(listing)) return listing;
    // A link or a submodule has another mode.
    const entries = [...listing.toString().matchAll(/100\d{3} blob (\w+)\t([^\0]*)\0/g)];
    return new Map(entries.map(([, blob, file]) => [file.slice(name.length).replace(/^\//, ''), blob]));
  }
}

function git(folder: string, ...args: string[]): Promise<Buffer | Failure> {
  // In a hook, git sets these for its own folder.
  const env = { ...process.env, LC_ALL: 'C', GIT_DIR: undefined, GIT_WORK_TREE: undefined };
  const options = { env, encoding: 'buffer', maxBuffer: MAX_OUTPUT_BYTES, windowsHide: true } as const;
  return new Promise((settle) => {
    execFile('git', ['--literal-pathspecs', '-C', folder, ...args], options, (error, output, complaint) => {
      if (!error) return settle(output);
      const cause = complaint.toString().split('\n')[0] || error.message;
      settle({
        problem: error.code === 'ENOENT' ? 'Cannot run git: it is not installed.' : `git has failed: ${cause}`,
      });
    });
  });
}

function existingFolderAround(path: string): string {
  const real = realPathOf(path);
  return isFolder(real) || dirname(real) === real ? real : existingFolderAround(dirname(real));
}

/** With links followed, as far as the path exists. */
function realPathOf(path: string): string {
  const absolute = resolve(path);
  try {
    return realpathSync.native(absolute);
  } catch {
    const parent = dirname(absolute);
    return parent === absolute ? absolute : join(realPathOf(parent), relative(parent, absolute));
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
