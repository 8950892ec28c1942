import { execFileSync } from 'node:child_process';

const SETTINGS = [
  'user.name=Test',
  'user.email=test@example.com',
  'commit.gpgsign=false',
  'protocol.file.allow=always',
];

export function git(cwd: string, ...args: string[]): void {
  execFileSync('git', [...SETTINGS.flatMap((one) => ['-c', one]), ...args], { cwd, stdio: 'pipe' });
}

/** Makes the folder a repository, if it is none, and commits all that is in it. */
export function commitAll(cwd: string, message = 'A version'): void {
  git(cwd, 'init', '--quiet');
  git(cwd, 'add', '--all');
  git(cwd, 'commit', '--quiet', '--no-verify', '--message', message);
}
