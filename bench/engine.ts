// The verifier and the compiler, in this process.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import {
  compile,
  DEFAULT_LIMITS,
  describeAssurance,
  isFailure,
  overviewOf,
  relationsOf,
  runHere,
  verify,
  withOptional,
  type Protocol,
  type Verification,
} from '@langshaw/core';
import { layOut } from '@langshaw/diagram';
import { analyse } from '@langshaw/language';
import { type CheckedText, compareTexts, fullyChecked } from '@langshaw/review';
import { runDot } from '../packages/diagram/src/graphviz';
import { Exhaustive } from '../packages/core/test/support/exhaustive';
import {
  chain,
  committee,
  GATHERED,
  haggle,
  layered,
  NESTED,
  pipeline,
  ring,
  rota,
  seating,
  SMALL,
  suppliers,
} from '../test/support/families';
import { heading, ms, percentile, protocolOf, row, timeOf, warmTime } from './measure';

const FAMILIES: Record<string, (size: number) => string> = {
  chain,
  pipeline,
  committee,
  haggle,
  'haggle, unsafe': (size) => haggle(size, true),
  ring,
  suppliers,
};
const BASELINE_SECONDS = 2;

export function verifier(): void {
  heading('Verifier', 'protocol', 'actions', 'verdict', 'nodes', 'time', 'memory', 'exhaustive tableau');
  const measure = (name: string, text: string): void => {
    const protocol = protocolOf(text);
    const result = verify(protocol);
    const { length } = protocol.actions;
    row(
      name,
      length,
      verdictOf(result),
      result.stats.nodes,
      ms(warmTime(() => verify(protocol))),
      length > 100 ? `${megabytesFor(protocol)} MB` : '',
      length > 1000 || protocol.keys.length > 1 ? '' : baseline(protocol),
    );
  };
  measure('charter', SMALL);
  measure('shipment', NESTED);
  for (const [name, family] of Object.entries(FAMILIES))
    for (const size of [12, 300, 3000]) measure(name, family(size));
}

export function growth(): void {
  heading('Growth from 300 to 3,000 actions', 'protocol', 'times as long');
  for (const [name, family] of Object.entries(FAMILIES)) {
    const [small, large] = [300, 3000].map((size) => protocolOf(family(size)));
    const median = (protocol: Protocol, runs: number): number =>
      percentile(
        Array.from({ length: runs }, () => timeOf(() => verify(protocol))),
        0.5,
      );
    // The two sizes take turns, so that a machine whose speed drifts affects both alike.
    row(
      name,
      Math.round(
        percentile(
          Array.from({ length: 9 }, () => median(large, 1) / median(small, 21)),
          0.5,
        ),
      ),
    );
  }
}

export function optionalActions(): void {
  heading('With as many optional actions as leave it live', 'protocol', 'optional, of 300', 'times as long');
  for (const [name, family] of Object.entries(FAMILIES)) {
    const plain = protocolOf(family(300));
    let protocol = plain;
    for (const action of plain.actions) {
      const more = withOptional(protocol, [action.name]);
      if (verify(more, { quick: true }).liveness.verdict === 'holds') protocol = more;
    }
    const ratios = Array.from({ length: 201 }, () => timeOf(() => verify(protocol)) / timeOf(() => verify(plain)));
    row(name, protocol.actions.filter(({ isOptional }) => isOptional).length, percentile(ratios, 0.5).toFixed(2));
  }
}

export function comparison(): void {
  heading('Comparing two versions of 300 actions', 'protocol', 'no change', 'a rename', 'a new nogo', 'no last nono');
  for (const [name, family] of Object.entries(FAMILIES)) {
    const text = family(300);
    const { actions } = protocolOf(text);
    const [middle, last] = [actions[150].name, actions[actions.length - 1].name];
    const checked = (source: string, change = (protocol: Protocol): Protocol => protocol): CheckedText => {
      const analysis = analyse(source);
      const changed = { ...analysis, protocol: change(analysis.protocol) };
      return runHere(fullyChecked({ analysis: changed }, { limits: DEFAULT_LIMITS }));
    };
    const before = checked(text);
    const versions = [
      before,
      checked(text.replaceAll(new RegExp(`\\b${middle}\\b`, 'g'), 'Renamed')),
      checked(text, (old) => ({ ...old, nogo: [...old.nogo, { source: middle, target: last, line: 0 }] })),
      checked(text, (old) => ({ ...old, nono: old.nono.slice(0, -1) })),
    ];
    row(name, ...versions.map((after) => ms(timeOf(() => runHere(compareTexts(before, after, DEFAULT_LIMITS))))));
  }
}

export function hardFamily(): void {
  heading('Seating, which is hard for the reduction', 'seats', 'actions', 'verdict', 'nodes', 'time');
  for (let seats = 4, stopped = false; !stopped; seats += 2) {
    const protocol = protocolOf(seating(seats));
    const result = verify(protocol);
    stopped = result.stoppedBy !== undefined;
    row(seats, protocol.actions.length, verdictOf(result), result.stats.nodes, ms(result.stats.ms));
  }
}

export function compiler(): void {
  heading('Compiler, with its check', 'protocol', 'actions', 'messages', 'handshakes', 'assurance', 'time');
  for (const [name, text] of [
    ['charter', SMALL],
    ['shipment', NESTED],
    ['committee', committee(30)],
    ['rota', rota(61)],
    ...Object.entries(FAMILIES).map(([name, family]) => [name, family(300)]),
  ]) {
    const protocol = protocolOf(text);
    const verification = verify(protocol);
    const result = compile(protocol, verification);
    if (isFailure(result)) row(name, protocol.actions.length, '', '', 'refused', '');
    else
      row(
        name,
        protocol.actions.length,
        result.schemas.length,
        result.handshakes.length,
        describeAssurance(result),
        ms(warmTime(() => compile(protocol, verification))),
      );
  }
}

export function threeKeys(): void {
  heading('Compiling 30 actions with three keys', 'protocols', 'fully checked', 'median', 'slowest');
  const runs = Array.from({ length: 40 }, (_, index) => {
    const protocol = protocolOf(layered(30, index + 1));
    const verification = verify(protocol);
    const result = compile(protocol, verification);
    const isChecked = !isFailure(result) && result.assurance === 'checked' && result.bindings === undefined;
    return { isChecked, time: timeOf(() => compile(protocol, verification)) };
  });
  const times = runs.map(({ time }) => time);
  row(
    runs.length,
    runs.filter(({ isChecked }) => isChecked).length,
    ms(percentile(times, 0.5)),
    ms(percentile(times, 1)),
  );
}

export function eachAndOne(): void {
  heading(
    'With two nested keys, three "each" and a "one"',
    'actions',
    'verdict',
    'verifying',
    'assurance',
    'compiling',
  );
  const protocol = protocolOf(GATHERED);
  const verification = verify(protocol);
  const result = compile(protocol, verification);
  const [verifying, compiling] = [() => verify(protocol), () => compile(protocol, verification)].map(warmTime);
  const assurance = isFailure(result) ? result.problem : describeAssurance(result);
  row(protocol.actions.length, verdictOf(verification), ms(verifying), assurance, ms(compiling));
}

export async function diagram(): Promise<void> {
  heading('Layout of the diagram', 'protocol', 'actions', 'time');
  const texts = { shipment: NESTED, pipeline: pipeline(300), committee: committee(300) };
  for (const [name, text] of Object.entries(texts)) {
    const protocol = protocolOf(text);
    const times: number[] = [];
    for (let run = 0; run < 5; run++) {
      const start = performance.now();
      await layOut(overviewOf(relationsOf(protocol, DEFAULT_LIMITS)), runDot);
      times.push(performance.now() - start);
    }
    row(name, protocol.actions.length, ms(percentile(times, 0.5)));
  }
}

/** Run in a fresh process, on a protocol from standard input. Prints how far verifying it raises the peak resident size. */
export function printMemory(json: string): void {
  const protocol = JSON.parse(json) as Protocol;
  const before = process.memoryUsage.rss();
  verify(protocol);
  // On Linux, maxRSS also counts the parent process at the time of the fork.
  const peak =
    1024 *
    (process.platform === 'linux'
      ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1])
      : process.resourceUsage().maxRSS);
  console.log(Math.ceil((peak - before) / 2 ** 20));
}

function megabytesFor(protocol: Protocol): string {
  return spawnSync(process.execPath, [process.argv[1], '--memory'], {
    input: JSON.stringify(protocol),
    encoding: 'utf8',
  }).stdout.trim();
}

export function verdictOf({ safety, liveness, stoppedBy }: Verification): string {
  if (stoppedBy) return `inconclusive (${stoppedBy})`;
  return `${safety.verdict === 'holds' ? 'safe' : 'unsafe'}, ${liveness.verdict === 'holds' ? 'live' : 'not live'}`;
}

function baseline(protocol: Protocol): string {
  let finished = false;
  const work = (): void => {
    const plain = new Exhaustive(protocol);
    finished =
      plain
        .states({ most: 200_000, deadline: performance.now() + 1000 * BASELINE_SECONDS })
        ?.map((state) => [plain.brokenPairs(state), plain.unmet(state)]) !== undefined;
  };
  const once = timeOf(work);
  return !finished ? 'gives up' : ms(once < 100 ? warmTime(work) : once);
}
