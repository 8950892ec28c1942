// A path that the user has typed, as an address.
import type { Failure } from '@langshaw/core';
import { Uri } from 'vscode';

/** A relative path starts in the folder of `source`, and "~" stands for `home`. Either slash separates its parts. */
export function resolveTypedPath(typed: string, source: Uri, home: string | undefined): Uri | Failure {
  const withSlashes = (path: string): string => path.replaceAll('\\', '/');
  let path = withSlashes(typed.trim());
  if (path.startsWith('~')) {
    if (home === undefined || !/^~(\/|$)/.test(path))
      return { problem: 'This "~" stands for no folder. Write the path out.' };
    path = withSlashes(home) + path.slice(1);
  }
  const share = /^\/\/+([^/]*)(.*)/.exec(path);
  if (share) {
    const [, authority, rest] = share;
    if (source.scheme === 'file' && /^\/[^/]/.test(rest)) return source.with({ authority, path: rest });
    return { problem: 'That network share cannot be reached from here.' };
  }
  if (!/^(\/|[a-z]:)/i.test(path)) return Uri.joinPath(source, '..', path);
  // The authority of a file is its network share, which an absolute path leaves.
  return source.with({ authority: source.scheme === 'file' ? '' : source.authority, path: path.replace(/^\/?/, '/') });
}
