// A file of a generated project.
import { GENERATED_MARK } from '@langshaw/core';

const MARK_WITHIN = 100;

export interface ProjectFile {
  /** From the project's folder, with slashes. */
  path: string;
  text: string;
}

/** For a file in which "#" starts a comment. */
export function markedFile(path: string, text: string): ProjectFile {
  return { path, text: `# ${GENERATED_MARK}. Generating again replaces this file.\n${text}` };
}

/** Each file that generating replaces has the mark near its top. */
export function isMarked(text: string): boolean {
  return text.slice(0, MARK_WITHIN).includes(GENERATED_MARK);
}
