// Which repository a path belongs to.
import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { Git, GitProblem } from './git';

export interface PathInRepository {
  /** The top of the working tree. */
  root: string;
  /** The absolute path, in which only the repository's own links are left. */
  path: string;
}

/**
 * The path need not exist. One in a submodule belongs to the superproject where the user is in that, `workingFolder`, because
 * the user's revisions are then those of the superproject.
 */
export async function placeInRepository(git: Git, given: string, workingFolder?: string): Promise<PathInRepository> {
  const { folder, path } = await followOuterLinks(git, resolve(given));
  const innermost = await git.text(folder, 'rev-parse', '--show-toplevel').catch((error: GitProblem) => {
    throw /not a git repository/i.test(error.message) ? new GitProblem(`${given} is in no git repository.`) : error;
  });
  let root = innermost;
  while (
    workingFolder !== undefined &&
    root !== '' &&
    !isWithin(realpathSync.native(root), realpathSync.native(workingFolder))
  )
    root = await git.text(root, 'rev-parse', '--show-superproject-working-tree');
  return { root: realpathSync.native(root || innermost), path };
}

/** The folder in which git keeps the state of the path's repository. */
export async function gitFolderOf(path: string, program?: string): Promise<string> {
  const git = new Git(program);
  return git.text((await placeInRepository(git, path)).root, 'rev-parse', '--absolute-git-dir');
}

export function isWithin(folder: string, path: string): boolean {
  const rest = relative(folder, path);
  return rest.split(sep)[0] !== '..' && !isAbsolute(rest);
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Follows links up to the first that is part of a repository. `folder` is the last real folder on the way. */
async function followOuterLinks(git: Git, absolute: string): Promise<{ folder: string; path: string }> {
  if (dirname(absolute) === absolute) return { folder: absolute, path: absolute };
  const parent = await followOuterLinks(git, dirname(absolute));
  const path = join(parent.path, basename(absolute));
  const stopped = { folder: parent.folder, path };
  if (parent.folder !== parent.path || !existsSync(path)) return stopped;
  if (lstatSync(path).isSymbolicLink()) {
    const tracked = await git.text(parent.folder, 'ls-files', '--', basename(path)).catch(() => undefined);
    // An untracked link to a file is a new file. An untracked link to a folder is only the way to another place.
    if (tracked !== undefined && (tracked !== '' || !isFolder(path))) return stopped;
  }
  const real = realpathSync.native(path);
  return { folder: isFolder(real) ? real : dirname(real), path: real };
}
