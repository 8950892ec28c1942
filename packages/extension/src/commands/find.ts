// Asks what enactment to find.
import { type TextDocument, window } from 'vscode';
import type { Server } from '../server';

let lastQuery: string | undefined;

export async function askForQuery(server: Server, { uri }: TextDocument): Promise<string | undefined> {
  const query = await window.showInputBox({
    title: 'Find Enactment',
    prompt: 'Finds a finished enactment with these actions or attributes. Join them with "and", "or" and "not".',
    placeHolder: 'Refund and not Ship',
    value: lastQuery,
    ignoreFocusOut: true,
    async validateInput(text) {
      const answer = await server.ask('find', uri, { query: text, checkOnly: true });
      return 'problem' in answer ? answer.problem : undefined;
    },
  });
  lastQuery = query ?? lastQuery;
  return query;
}
