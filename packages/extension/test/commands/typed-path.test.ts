import { URI, UriUtils } from 'langium';
import { expect, test, vi } from 'vitest';

vi.doMock('vscode', () => ({ Uri: { joinPath: UriUtils.joinPath } }));
const { resolveTypedPath } = await import('../../src/commands/typed-path');

test.each([
  ['out', 'file:///work/out'],
  ['..\\out', 'file:///out'],
  ['~/out', 'file:///home/ada/out'],
  ['~bob/out', 'This "~" stands for no folder. Write the path out.'],
  ['C:\\out', 'file:///c%3A/out'],
  ['\\\\server\\share\\out', 'file://server/share/out'],
  ['\\\\server', 'That network share cannot be reached from here.'],
])('%s', (typed, expected) => {
  const folder = resolveTypedPath(typed, URI.parse('file:///work/hire.lsh'), '/home/ada');
  expect(folder.problem ?? folder.toString()).toBe(expected);
});
