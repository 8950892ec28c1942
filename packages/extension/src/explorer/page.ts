// The explorer's page. It holds none of the user's text, and may load nothing but its own script and style.
import { Uri, type Webview } from 'vscode';

export function pageOf(webview: Webview, dist: Uri): string {
  const address = (name: string): string => webview.asWebviewUri(Uri.joinPath(dist, name)).toString();
  const nonce = [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(16)).join('');
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource}">
  <title>Langshaw Explorer</title>
  <link rel="stylesheet" href="${address('explorer.css')}">
</head>
<body><script nonce="${nonce}" src="${address('explorer.js')}"></script></body>
</html>`;
}
