// Graphviz, which is WebAssembly. This is the entry of a bundle of its own, so that only a diagram loads it.
import { Graphviz } from '@hpcc-js/wasm-graphviz';

/** Lays out a graph in the DOT language, and returns Graphviz's JSON. */
export async function runDot(dot: string): Promise<string> {
  return (await Graphviz.load()).layout(dot, 'json', 'dot');
}
