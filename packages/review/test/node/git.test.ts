import { expect, onTestFinished, test, vi } from 'vitest';
import { commitAll } from '../../../../test/support/git';
import { folderWith } from '../../../cli/test/support';
import { Checkout } from '../../src/node/checkout';

test("git's own advice on a repository of another owner is kept", async () => {
  const { cwd } = folderWith({ 'a.lsh': '' });
  commitAll(cwd);
  vi.stubEnv('GIT_TEST_ASSUME_DIFFERENT_OWNER', '1');
  vi.stubEnv('GIT_CONFIG_GLOBAL', '/dev/null');
  vi.stubEnv('GIT_CONFIG_NOSYSTEM', '1');
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(Checkout.of('HEAD', cwd)).rejects.toThrow(/git config --global --add safe.directory/);
});
