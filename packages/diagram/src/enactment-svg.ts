// A scene as a picture that stands alone: the lanes, by default on white.
import { clip, conclusionOf, type Performed, type Scene, widthOf } from '@langshaw/core';
import { ON_WHITE } from './palette';
import { forXml, textWidth } from './text';

/** `CHARACTER` is a generous width for one cell, as no font can be measured here. */
const [CHARACTER, LINE, GAP, GUTTER] = [7.8, 17, 10, 40];

export function enactmentSvg(scene: Scene, { sentences, isBad } = conclusionOf(scene), palette = ON_WHITE): string {
  const { ink, faint, edge, bad, paper } = palette;
  const { name, roles, steps, breaches } = scene;
  const longest = [...roles, ...steps.flat().flatMap(linesOf)].reduce(
    (most, line) => Math.max(most, textWidth(line, 13)),
    80,
  );
  const lane = longest + 3 * GAP;
  const width = Math.max(520, GUTTER + roles.length * lane + GAP, textWidth(clip(name), 16) + 2 * GAP);
  const centre = (role: string): number => GUTTER + (roles.indexOf(role) + 0.5) * lane;
  const shapes = [
    text(GAP, 26, clip(name), 'font-size="16" font-weight="bold"'),
    ...roles.map((role) => text(centre(role), 56, role, 'text-anchor="middle" font-weight="bold"')),
  ];
  let y = 70;
  for (const [index, step] of steps.entries()) {
    const broken = breaches.filter((breach) => breach.step === index);
    const bottoms = new Map<string, number>();
    shapes.push(text(GAP, y + LINE + 2, String(index + 1), `fill="${faint}"`));
    for (const performed of step) {
      const [lines, x, top] = [
        linesOf(performed),
        centre(performed.event.role),
        (bottoms.get(performed.event.role) ?? y - GAP) + GAP,
      ];
      const border =
        performed.fault || broken.some(({ labels }) => labels.includes(performed.label))
          ? `stroke="${bad}" stroke-width="2"`
          : `stroke="${faint}"`;
      shapes.push(
        `<rect x="${x - lane / 2 + GAP / 2}" y="${top}" width="${lane - GAP}" height="${lines.length * LINE + GAP}" rx="4" fill="${paper}" ${border}/>`,
      );
      lines.forEach((line, row) =>
        shapes.push(
          text(
            x,
            top + (row + 1) * LINE,
            line,
            `text-anchor="middle" ${row === 0 ? 'font-weight="bold"' : `fill="${faint}"`}`,
          ),
        ),
      );
      bottoms.set(performed.event.role, top + lines.length * LINE + GAP);
    }
    y = Math.max(...bottoms.values()) + GAP;
    for (const { labels, line } of broken) {
      const [a, b] = labels.map((label) => step.find((performed) => performed.label === label)?.event.role ?? '');
      shapes.push(
        `<path d="M${centre(a)} ${bottoms.get(a)}V${y + GAP}H${centre(b)}V${bottoms.get(b)}" fill="none" stroke="${bad}" stroke-width="2"/>`,
      );
      shapes.push(
        text(
          (centre(a) + centre(b)) / 2,
          y + GAP + LINE,
          `✕ nono, line ${line}`,
          `text-anchor="middle" fill="${bad}" font-weight="bold"`,
        ),
      );
      y += 2 * GAP + LINE;
    }
  }
  const lifelines = roles.map((role) => `<path d="M${centre(role)} 62V${y}" stroke="${edge}"/>`);
  for (const line of sentences.flatMap((sentence) => wrap(sentence, Math.floor((width - 2 * GAP) / CHARACTER)))) {
    shapes.push(text(GAP, (y += LINE), line, isBad ? `fill="${bad}"` : ''));
  }
  const size = `width="${Math.ceil(width)}" height="${y + LINE}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${Math.ceil(width)} ${y + LINE}" font-family="sans-serif" font-size="13" fill="${ink}">`,
    `<rect ${size} fill="${paper}"/>`,
    ...lifelines,
    ...shapes,
    '</svg>\n',
  ].join('\n');
}

function linesOf({ label, binds, reuses, fault }: Performed): string[] {
  const list = (verb: string, names: string[]): string[] =>
    names.length > 0 ? wrap(`${verb} ${names.join(', ')}`, 24) : [];
  return [label, ...list('binds', binds), ...list('reuses', reuses), ...(fault ? ['✕ breaks the rule'] : [])];
}

function text(x: number, y: number, content: string, attributes: string): string {
  const escaped = forXml(content).replace(/[<>&]/g, (character) => `&#${character.codePointAt(0)};`);
  return `<text x="${x}" y="${y}" ${attributes}>${escaped}</text>`;
}

/** Breaks at spaces into lines of at most this many cells. A longer word has a line to itself. */
function wrap(sentence: string, columns: number): string[] {
  const lines: string[] = [];
  for (const word of sentence.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf(longer) <= columns) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
