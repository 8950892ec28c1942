// The two places where the front end departs from Langium's parser, each beside what Langium does alone.
import {
  EmptyFileSystem,
  inject,
  type LangiumCoreServices,
  type LangiumParser,
  createDefaultCoreModule,
  createDefaultSharedCoreModule,
  createLangiumParser,
} from 'langium';
import { analyse } from '../packages/language/src/analysis';
import { LangshawGeneratedModule, LangshawGeneratedSharedModule } from '../packages/language/src/generated/module';
import { LangshawCoreModule } from '../packages/language/src/services';
import { EXAMPLES } from '../test/support/texts';
import { heading, ms, row, timeOf } from './measure';

/** Must run before any other part, because our parser's change to Langium's node builder lasts. */
export function parser(): void {
  const stock = stockParser();
  const sizes = [15_000, 150_000].map((size) => size - 100);
  const listOf = (size: number): string => `who Role${', Role'.repeat(size)}\n`;
  const stockTimes = sizes.map((size) => timeOf(() => stock(listOf(size))));
  const ownTimes = sizes.map((size) => timeOf(() => analyse(`List\n${listOf(size)}`)));
  heading('One long list', 'names', "Langium's parser", 'our parser, with all checks');
  sizes.forEach((size, index) => row(size, ms(stockTimes[index]), ms(ownTimes[index])));

  const bodies = Object.values(EXAMPLES).map((text) => text.slice(text.indexOf('who ')).replace(/\n+/g, '\n'));
  const damaged = bodies.flatMap((body) =>
    [...body.matchAll(/\w+|-\/>|\S/g)].map(
      ({ index, 0: token }) => body.slice(0, index) + body.slice(index + token.length),
    ),
  );
  const withoutBlankLines = damaged.map((body) => body.replace(/\n\s*\n/g, '\n').trimStart());
  const stockErrors = withoutBlankLines.map((body) => stock(body).parserErrors.length);
  const ownErrors = withoutBlankLines.map(
    (body) => analyse(`Title\n${body}`).findings.filter(({ code }) => code === 'syntax').length,
  );
  heading('One token of an example deleted', 'recovery', 'texts', 'with several syntax errors');
  row("Chevrotain's", damaged.length, stockErrors.filter((count) => count > 1).length);
  row('by items', damaged.length, ownErrors.filter((count) => count > 1).length);
}

/** Our grammar and tokens, with Langium's own parser and Chevrotain's recovery. It reads a text with no title. */
function stockParser(): LangiumParser['parse'] {
  const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), LangshawGeneratedSharedModule);
  const parserModule = {
    parser: { ParserConfig: () => ({ maxLookahead: 2, recoveryEnabled: true }), LangiumParser: createLangiumParser },
  };
  const services: LangiumCoreServices = inject(
    createDefaultCoreModule({ shared }),
    LangshawGeneratedModule,
    LangshawCoreModule,
    parserModule,
  );
  return (text) => services.parser.LangiumParser.parse(text);
}
