// Failures of the command line, as sentences and exit statuses.
import { messageOf } from '@langshaw/core';

export const EXIT = { fine: 0, flawed: 1, misuse: 2, inconclusive: 3, interrupted: 130 } as const;
export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

const WORST_FIRST: ExitStatus[] = [EXIT.interrupted, EXIT.misuse, EXIT.flawed, EXIT.inconclusive];

export function worstStatus(statuses: readonly ExitStatus[]): ExitStatus {
  return WORST_FIRST.find((status) => statuses.includes(status)) ?? EXIT.fine;
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file of that name is in the way',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
  ELOOP: 'its links form a loop',
};

/** Completes "Cannot read x: …". */
export function causeOf(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}
