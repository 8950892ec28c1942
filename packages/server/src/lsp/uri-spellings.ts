// Langium spells each URI as VS Code does, so `file://` becomes `file:///`. Other clients know a document only by
// their own spelling, and get that one back.
import { UriUtils } from 'langium';

export class UriSpellings {
  /** From ours to the client's, where they differ. One is kept after its document closes, to clear its diagnostics. */
  private readonly spellings = new Map<string, string>();

  didOpen(uri: string): void {
    const ours = UriUtils.normalize(uri);
    if (ours === uri) this.spellings.delete(ours);
    else this.spellings.set(ours, uri);
  }

  /** URIs stand as values, and as the keys of a workspace edit. */
  restoreIn<T>(message: T): T {
    return this.spellings.size === 0 ? message : (this.restore(message) as T);
  }

  private restore(value: unknown): unknown {
    if (typeof value === 'string') return this.spellings.get(value) ?? value;
    if (Array.isArray(value)) return value.map((item) => this.restore(item));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [this.restore(key), this.restore(item)]));
  }
}
