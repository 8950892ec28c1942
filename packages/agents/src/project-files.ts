// A generated project as plain data.
import { GENERATED_MARK } from '@langshaw/core';
import type { Design } from './design';

export interface Project {
  design: Design;
  /** Rewritten each time. Each has the mark of a generated file near its top. */
  ours: ProjectFile[];
  /** Written once, and then the user's. In the order of `design.roles`. */
  roleFiles: ProjectFile[];
  /** A first test of one role. It is written when that role's file is, and is then the user's too. */
  test: ProjectFile & { role: string };
}

export interface ProjectFile {
  /** From the project's folder, with slashes. */
  path: string;
  text: string;
}

export const DESIGN_FILE = 'protocol.json';

/** For a file in which "#" starts a comment. */
export function markedFile(path: string, text: string): ProjectFile {
  return { path, text: `# ${GENERATED_MARK}. Generating again replaces this file.\n${text}` };
}
