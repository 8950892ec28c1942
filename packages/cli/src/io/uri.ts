// A path as a URI reference.
import path from 'node:path';
import { pathToFileURL } from 'node:url';

/** A relative path stays relative. Windows takes either slash as a separator. */
export function uriOf(file: string, platform = path): string {
  if (platform.isAbsolute(file)) return pathToFileURL(file).href;
  return platform.normalize(file).split(platform.sep).map(encodeURIComponent).join('/');
}
