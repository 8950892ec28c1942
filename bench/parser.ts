// Our recovery from syntax errors, beside Chevrotain's.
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
import { heading, row } from './measure';

export function parser(): void {
  const stock = stockParser();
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
