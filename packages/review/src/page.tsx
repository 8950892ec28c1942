// A report as one HTML file. It has no script, and its policy lets it load nothing.
import { describeDisclosure, type Failure, isFailure, type Visibility } from '@langshaw/core';
import { enactmentSvg, type Layout, type Palette, protocolSvg } from '@langshaw/diagram';
import type { ComponentChildren, JSX } from 'preact';
import { renderToString } from 'preact-render-to-string';
import type { Dossier, Figure } from './dossier';
import STYLE from './page.css?raw';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
/** page.css has a light and a dark value for each. */
const PALETTE: Palette = {
  ink: 'var(--ink)',
  faint: 'var(--faint)',
  paper: 'var(--paper)',
  card: 'var(--card)',
  edge: 'var(--edge)',
  bad: 'var(--bad)',
  good: 'var(--good)',
  caution: 'var(--caution)',
  dominance: 'var(--dominance)',
  roles: [1, 2, 3, 4, 5, 6].map((number) => `var(--role-${number})`),
};

/** `layout` is that of the dossier's overview. */
export function reportPage(dossier: Dossier, layout?: Layout | Failure): string {
  const { name, status, label, notes } = dossier;
  const parts = partsOf(dossier, layout).filter(([, content]) => content);
  const page = (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content={POLICY} />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${name || 'Protocol'}: ${label}`}</title>
        <style dangerouslySetInnerHTML={{ __html: STYLE }} />
      </head>
      <body>
        <header>
          <h1>{name || 'Protocol'}</h1>
          <p class={`verdict ${status}`}>{label}</p>
          {notes.length > 0 && <p class="faint">({notes.join('; ')})</p>}
          <nav>
            {parts.map(([title], index) => (
              <a href={`#part-${index + 1}`}>{title}</a>
            ))}
          </nav>
        </header>
        {parts.map(([title, content], index) => (
          <section id={`part-${index + 1}`}>
            <h2>{title}</h2>
            {content}
          </section>
        ))}
      </body>
    </html>
  );
  return `<!DOCTYPE html>\n${renderToString(page)}\n`;
}

function partsOf(dossier: Dossier, layout?: Layout | Failure): [title: string, content: ComponentChildren][] {
  const { changes, problems, counterexamples, requirements, outcomes, values, visibility, source, bspl } = dossier;
  return [
    [changes?.title ?? '', changes && <Changes {...changes} />],
    ['Problems', problems.length > 0 && <Problems problems={problems} />],
    ['Counterexamples', counterexamples.length > 0 && <Figures figures={counterexamples} />],
    ['Diagram', layout && (isFailure(layout) ? <p>{layout.problem}</p> : <Svg svg={protocolSvg(layout, PALETTE)} />)],
    ['Requirements', requirements.length > 0 && <Requirements requirements={requirements} />],
    ['Outcomes', outcomes && <Outcomes {...outcomes} />],
    ['Values', values.length > 0 && <Values values={values} />],
    ['Who sees what', visibility && visibility.attributes.length > 0 && <WhoSeesWhat {...visibility} />],
    ['Source', <Listing text={source} />],
    ['BSPL', bspl !== undefined && <Listing text={bspl} />],
  ];
}

function Changes({ summary, sections }: NonNullable<Dossier['changes']>): JSX.Element {
  return (
    <>
      <p>{summary}</p>
      {sections.map(({ title, items }) => (
        <>
          <h3>{title}</h3>
          <ul>
            {items.map(({ text, details, isBad }) => (
              <li>
                <span class={isBad ? 'error' : undefined}>{text}</span>
                {details?.map((detail) => (
                  <div class="faint">{detail}</div>
                ))}
              </li>
            ))}
          </ul>
        </>
      ))}
    </>
  );
}

function Problems({ problems }: Pick<Dossier, 'problems'>): JSX.Element {
  return (
    <ul>
      {problems.map(({ line, severity, message }) => (
        <li>
          <b class={severity}>{severity === 'info' ? 'hint' : severity}</b>, line {line}: {message}
        </li>
      ))}
    </ul>
  );
}

function Requirements({ requirements }: Pick<Dossier, 'requirements'>): JSX.Element {
  const styles: Record<string, string | undefined> = { met: 'good', violated: 'error' };
  return (
    <>
      <ul>
        {requirements.map(({ text, verdict }) => (
          <li>
            <b class={styles[verdict] ?? 'warning'}>{verdict}</b>: <code>{text}</code>
          </li>
        ))}
      </ul>
      <Figures figures={requirements.flatMap(({ figure }) => figure ?? [])} />
    </>
  );
}

function Outcomes({ notes, choices }: NonNullable<Dossier['outcomes']>): JSX.Element {
  return (
    <>
      <p>{notes.join(' ')}</p>
      {choices.map(({ heading, ways, figures }) => (
        <>
          {heading && <h3>{heading}</h3>}
          <ul>
            {ways.map((way) => (
              <li>{way}</li>
            ))}
          </ul>
          <Figures figures={figures} />
          {figures.length < ways.length && <p class="faint">Not each of these is pictured, to keep the page small.</p>}
        </>
      ))}
    </>
  );
}

function Values({ values }: Pick<Dossier, 'values'>): JSX.Element {
  return (
    <div class="scroller">
      <table>
        <tr>
          {['Attribute', 'Type', 'Bound by', 'Sent to'].map((heading) => (
            <th scope="col">{heading}</th>
          ))}
        </tr>
        {values.map(({ attribute, type, binders, receivers }) => (
          <tr>
            <th scope="row">{attribute}</th>
            <td>
              <code>{type}</code>
            </td>
            <td>{binders.join(' or ')}</td>
            <td>{receivers.join(', ')}</td>
          </tr>
        ))}
      </table>
    </div>
  );
}

function WhoSeesWhat({ roles, attributes, disclosures }: Visibility): JSX.Element {
  const byPair = new Map(disclosures.map((one) => [`${one.role} ${one.attribute}`, one]));
  const cell = (role: string, attribute: string): JSX.Element => {
    const disclosure = byPair.get(`${role} ${attribute}`);
    if (!disclosure) return <td class="faint">no</td>;
    return (
      <td class={disclosure.reason === 'unused' && !disclosure.isPurpose ? 'warning' : undefined}>
        {describeDisclosure(disclosure)}
      </td>
    );
  };
  return (
    <div class="scroller">
      <table>
        <tr>
          <td />
          {roles.map((role) => (
            <th scope="col">{role}</th>
          ))}
        </tr>
        {attributes.map((attribute) => (
          <tr>
            <th scope="row">{attribute}</th>
            {roles.map((role) => cell(role, attribute))}
          </tr>
        ))}
      </table>
    </div>
  );
}

function Figures({ figures }: { figures: Figure[] }): JSX.Element {
  return (
    <div class="figures">
      {figures.map(({ scene, conclusion }) => (
        <Svg svg={enactmentSvg(scene, conclusion, PALETTE)} />
      ))}
    </div>
  );
}

/** The picture has escaped its own text. On a narrow screen it shrinks only so far, and then scrolls. */
function Svg({ svg }: { svg: string }): JSX.Element {
  const width = /width="([\d.]+)"/.exec(svg)?.[1];
  return <figure class="scroller" style={{ '--width': `${width}px` }} dangerouslySetInnerHTML={{ __html: svg }} />;
}

function Listing({ text }: { text: string }): JSX.Element {
  const lines = text.replace(/\s+$/, '').split(/\r\n?|\n/);
  return (
    <ol class="listing">
      {lines.map((line) => (
        <li>{line}</li>
      ))}
    </ol>
  );
}
