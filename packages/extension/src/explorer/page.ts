// The explorer's page. It holds none of the user's text, and may load nothing at all. Its script and style are part of
// it, because a browser workbench fetches a webview's files through a service worker that any other webview can replace.
import { Uri } from 'vscode';
import { readText } from '../files';

/** Where the script or the style is missing or cut short, the page says so. */
export async function pageOf(extensionUri: Uri): Promise<string> {
  const names = ['explorer.css', 'explorer.js'];
  const parts = await Promise.all(
    names.map((name) => readText(Uri.joinPath(extensionUri, 'dist', name)).catch(() => '')),
  );
  const [style, script] = parts;
  const missing = names.filter((_, index) => parts[index].trim() === '');
  const damage = missing.length > 0 ? `dist/${missing[0]} is missing or empty` : 'dist/explorer.js is damaged';
  const nonce = [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(16)).join('');
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'">
  <title>Langshaw Explorer</title>
  <style nonce="${nonce}">${style}</style>
</head>
<body>
  <p id="damaged" role="alert">The explorer cannot start, because the extension's file ${damage}. Install Langshaw again.</p>
  <script nonce="${nonce}">${missing.length > 0 ? '' : script}</script>
</body>
</html>`;
}
