// A path as a checkout of one revision would have it: through links, submodules and filters. Nothing is written.
import { existsSync, lstatSync, readlinkSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { clip, getOrCreate } from '@langshaw/core';
import { isSkippedName } from '@langshaw/language';
import { Git, GitProblem } from './git';
import { isFolder, isWithin, placeInRepository } from './working-tree';

export interface CheckoutOptions {
  /** The git program. */
  program?: string;
  /** Where the user has typed the revision. Without it, the revision is one of the innermost repository. */
  workingFolder?: string;
}

/** A file, folder, link or submodule in a commit. */
interface Entry {
  kind: 'file' | 'folder' | 'link' | 'submodule';
  id: string;
  /** Where a checkout would put it. */
  path: string;
  /** The repository that has the object `id`. */
  repository: { root: string; commit: string };
  parent?: Entry;
}

const KINDS: Record<string, Entry['kind'] | undefined> = {
  '040000': 'folder',
  '120000': 'link',
  '160000': 'submodule',
};
const MAX_LINKS = 40;

/** Each method throws a `GitProblem` where the answer cannot be had. A `rest` is a path from the checkout's own. */
export class Checkout {
  private readonly listings = new Map<string, Promise<Entry[]>>();
  private readonly renames = new Map<string, Promise<Map<string, string>>>();

  private constructor(
    private readonly git: Git,
    private readonly top: Entry,
    private readonly path: string,
  ) {}

  static async of(
    revision: string,
    given: string,
    { program, workingFolder }: CheckoutOptions = {},
  ): Promise<Checkout> {
    const git = new Git(program);
    const { root, path } = await placeInRepository(git, given, workingFolder);
    const resolve = (name: string): Promise<string> =>
      git.text(root, 'rev-parse', '--verify', '--quiet', '--end-of-options', name).catch(() => '');
    // Two steps, because in ":/text" a suffix would be part of the text.
    const object = await resolve(revision);
    const commit = /^[0-9a-f]+$/.test(object) ? await resolve(`${object}^{commit}`) : '';
    if (commit === '') throw new GitProblem(`The git repository of ${given} has no revision "${clip(revision)}".`);
    return new Checkout(git, { kind: 'folder', id: commit, path: root, repository: { root, commit } }, path);
  }

  /** A file that git sees as renamed has the bytes of its old self. Undefined where the file is new. */
  async read(rest = ''): Promise<Uint8Array | undefined> {
    const path = join(this.path, rest);
    const entry =
      (await this.entryAt(path)) ?? (await this.entryAt((await this.renamesAround(path)).get(path) ?? path));
    if (entry?.kind !== 'file') return undefined;
    const { root, commit } = entry.repository;
    const name = relative(root, entry.path).replaceAll(sep, '/');
    return this.git.bytes(root, ['cat-file', '--filters', `--path=${name}`, entry.id], { GIT_ATTR_SOURCE: commit });
  }

  /** The `rest` of each file at or under the path, less hidden ones. A file that git sees as renamed is there by its new name. */
  async list(isWanted: (name: string) => boolean): Promise<string[]> {
    const entry = await this.entryAt(this.path);
    if (!entry) return [];
    const paths = entry.kind === 'file' ? [this.path] : await this.filesUnder(entry, this.path, isWanted);
    const rests: string[] = [];
    for (const path of paths) {
      const renames = existsSync(path) ? [] : [...(await this.renamesAround(path))];
      const [now] = renames.find(([to, from]) => from === path && isWanted(to)) ?? [path];
      rests.push(relative(this.path, now));
    }
    return rests;
  }

  /** The `rest` of each file that a sparse checkout leaves out of the working tree. */
  async leftOut(): Promise<string[]> {
    const root = this.top.path;
    const lines = await this.git.fields(root, 'ls-files', '-z', '-t', '--', relative(root, this.path) || '.');
    const paths = lines.filter((line) => line.startsWith('S ')).map((line) => join(root, line.slice(2)));
    return paths.filter((path) => !existsSync(path)).map((path) => relative(this.path, path));
  }

  private entryAt(path: string): Promise<Entry | undefined> {
    return this.walk(this.top, relative(this.top.path, path).split(sep), 0);
  }

  /** The result is never a link. */
  private async walk(from: Entry, [name, ...others]: string[], links: number): Promise<Entry | undefined> {
    if (name === undefined) return from;
    if (from.kind === 'file') return undefined;
    if (name === '' || name === '.') return this.walk(from, others, links);
    if (name === '..') return this.walk(from.parent ?? this.refuseLink(), others, links);
    const entry = (await this.childrenOf(from)).find(({ path }) => path === join(from.path, name));
    if (entry?.kind !== 'link') return entry && this.walk(entry, others, links);
    const target = await this.targetOf(entry);
    if (links === MAX_LINKS || (isAbsolute(target) && !isWithin(this.top.path, target))) this.refuseLink();
    const [start, way] = isAbsolute(target) ? [this.top, relative(this.top.path, target)] : [from, target];
    return this.walk(start, [...way.replaceAll(sep, '/').split('/'), ...others], links + 1);
  }

  private refuseLink(): never {
    throw new GitProblem(
      'At that revision, a link leads out of the repository or in a loop, so git does not have the text.',
    );
  }

  private targetOf({ repository, id }: Entry): Promise<string> {
    return this.git.text(repository.root, 'cat-file', 'blob', id);
  }

  private childrenOf(folder: Entry): Promise<Entry[]> {
    return getOrCreate(this.listings, folder.path, () => this.entriesIn(folder));
  }

  /** With '-r', those at any depth, except for folders. */
  private async entriesIn(folder: Entry, ...options: '-r'[]): Promise<Entry[]> {
    const { root } = folder.repository;
    const lines = await this.git
      .fields(root, 'ls-tree', '-z', '--full-tree', ...options, folder.id)
      .catch((error: unknown) => {
        if (folder.kind !== 'submodule') throw error;
        throw new GitProblem(
          `The submodule ${root} lacks its commit ${folder.id}. Check the submodule out, and fetch it.`,
        );
      });
    return lines.map((line) => {
      const [mode, , id] = line.split(/[ \t]/, 3);
      const path = join(folder.path, line.slice(line.indexOf('\t') + 1));
      const kind = KINDS[mode] ?? 'file';
      const repository = kind === 'submodule' ? { root: path, commit: id } : folder.repository;
      return { kind, id, path, repository, parent: folder };
    });
  }

  /** `place` is the folder's path as the user reaches it, which can be through a link. */
  private async filesUnder(
    folder: Entry,
    place: string,
    isWanted: (name: string) => boolean,
    links = 0,
  ): Promise<string[]> {
    const files: string[] = [];
    for (const entry of await this.entriesIn(folder, '-r')) {
      const rest = relative(folder.path, entry.path);
      if (rest.split(sep).some(isSkippedName)) continue;
      const path = join(place, rest);
      if (entry.kind === 'submodule') {
        if (await this.mayDiffer(entry, folder)) files.push(...(await this.filesUnder(entry, path, isWanted, links)));
      } else if (isWanted(path)) files.push(path);
      else if (entry.kind === 'link' && links === 0 && (await this.leadsToOtherFolder(entry))) {
        const target = await this.entryAt(entry.path);
        if (target && target.kind !== 'file') files.push(...(await this.filesUnder(target, path, isWanted, 1)));
      }
    }
    return files;
  }

  /** A submodule that is not checked out is unchanged while the index has the same commit for it. */
  private async mayDiffer(submodule: Entry, { repository: { root } }: Entry): Promise<boolean> {
    if (existsSync(join(submodule.path, '.git'))) return true;
    return !(await this.git.text(root, 'ls-files', '--stage', '--', relative(root, submodule.path))).includes(
      submodule.id,
    );
  }

  /** Where a link still leads to the same folder, the files are compared under their own names. */
  private async leadsToOtherFolder(link: Entry): Promise<boolean> {
    if (!isFolder(link.path)) return false;
    return !lstatSync(link.path).isSymbolicLink() || readlinkSync(link.path) !== (await this.targetOf(link));
  }

  /** From each new path to the old one, in the repository that had the folder of this path. */
  private async renamesAround(path: string): Promise<Map<string, string>> {
    const folder = await this.entryAt(dirname(path));
    if (!folder) return this.renamesAround(dirname(path));
    const { root, commit } = folder.repository;
    return getOrCreate(this.renames, root, async () => {
      const fields = await this.git.fields(
        root,
        'diff-index',
        '-z',
        '-M',
        '--name-status',
        '--diff-filter=R',
        commit,
        '--',
      );
      // Each rename is three fields: its score, the old path and the new path.
      const starts = [...fields.keys()].filter((index) => index % 3 === 0);
      return new Map(starts.map((start) => [join(root, fields[start + 2]), join(root, fields[start + 1])]));
    });
  }
}
