// The explorer's page. It holds none of the user's text, and may load nothing at all. Its script and style are part of
// it, because a browser workbench fetches a webview's files through a service worker that any other webview can replace.
import { Uri } from 'vscode';
import { readText } from '../files';

export async function pageOf(home: Uri): Promise<string> {
  const [style, script] = await Promise.all(
    ['explorer.css', 'explorer.js'].map((name) => readText(Uri.joinPath(home, 'dist', name))),
  );
  const nonce = [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(16)).join('');
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'">
  <title>Langshaw Explorer</title>
  <style nonce="${nonce}">${style}</style>
</head>
<body><script nonce="${nonce}">${script}</script></body>
</html>`;
}
