// Timing, and tables in Markdown.
import type { Protocol } from '@langshaw/core';
import { analyse, hasErrors } from '@langshaw/language';

export function protocolOf(text: string): Protocol {
  const { protocol, findings } = analyse(text);
  if (hasErrors(findings)) throw new Error(`${protocol.name}: ${findings[0].message}`);
  return protocol;
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

/** The median in milliseconds, over a second of runs and at least five, after as much again to warm up. */
export function warmTime(work: () => unknown): number {
  const sample = (): number[] => {
    const times: number[] = [];
    for (const end = performance.now() + 1000; times.length < 5 || performance.now() < end;) times.push(timeOf(work));
    return times;
  };
  sample();
  return percentile(sample(), 0.5);
}

export function timeOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export function ms(time: number): string {
  return time >= 1000
    ? `${(time / 1000).toFixed(1)} s`
    : `${time >= 100 ? Math.round(time) : Number(time.toPrecision(2))} ms`;
}

export function heading(title: string, ...columns: string[]): void {
  console.log(`\n## ${title}\n\n| ${columns.join(' | ')} |\n|${'---|'.repeat(columns.length)}`);
}

export function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}
