import { execFileSync } from 'node:child_process';

/** Makes the folder a repository, if it is none, and commits all that is in it. */
export function commitAll(cwd: string): void {
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
  const git = (...args) => execFileSync('git', [...settings.flatMap((one) => ['-c', one]), ...args], { cwd });
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--no-verify', '--message', 'A version');
}
