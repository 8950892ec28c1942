// Graphviz, which is WebAssembly. This is the entry of a bundle of its own, so that only a diagram loads it.
import { Graphviz } from '@hpcc-js/wasm-graphviz';

/** Lays out a graph in the DOT language. Returns the places of its parts as JSON, or Graphviz's own drawing. */
export async function runDot(dot: string, format: 'json' | 'svg' = 'json'): Promise<string> {
  return (await Graphviz.load()).layout(dot, format, 'dot');
}
