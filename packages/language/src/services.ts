// Langium's services for Langshaw.
import {
  type AstNodeDescription,
  createDefaultCoreModule,
  createDefaultSharedCoreModule,
  createLangiumParser,
  type CstNode,
  type CstNodeBuilder,
  DefaultScopeComputation,
  DefaultServiceRegistry,
  DefaultValueConverter,
  EmptyFileSystem,
  type GrammarAST,
  inject,
  type LangiumCoreServices,
  type LangiumParser,
  type LangiumSharedCoreServices,
  type Module,
  type PartialLangiumCoreServices,
  type ServiceRegistry,
  type ValueType,
} from 'langium';
import { LangshawGeneratedModule, LangshawGeneratedSharedModule } from './generated/module';
import { LangshawScopeProvider } from './model/scope';
import { LangshawLexer } from './syntax/lexer';
import { canonical } from './syntax/tokens';

export type LangshawServices = LangiumCoreServices & { parser: { Lexer: LangshawLexer } };

export const LangshawModule: Module<
  LangshawServices,
  PartialLangiumCoreServices & { parser: { Lexer: LangshawLexer } }
> = {
  parser: {
    Lexer: () => new LangshawLexer(),
    LangiumParser: parserOf,
    ValueConverter: () => new CanonicalNames(),
  },
  references: {
    ScopeProvider: (services) => new LangshawScopeProvider(services),
    ScopeComputation: (services) => new NoExports(services),
  },
};

export const LangshawSharedModule: Module<LangiumSharedCoreServices, { ServiceRegistry: ServiceRegistry }> = {
  ServiceRegistry: (services) => new OneLanguage(services),
};

let standalone: LangshawServices | undefined;

/** The services without an editor: enough to parse and link. */
export function coreServices(): LangshawServices {
  if (!standalone) {
    const shared = inject(
      createDefaultSharedCoreModule(EmptyFileSystem),
      LangshawGeneratedSharedModule,
      LangshawSharedModule,
    );
    standalone = inject(createDefaultCoreModule({ shared }), LangshawGeneratedModule, LangshawModule);
    shared.ServiceRegistry.register(standalone);
  }
  return standalone;
}

/** Our lexer passes on no hidden token. Langium would still seek a place for them at each token, which is quadratic in a long list. */
function parserOf(services: LangiumCoreServices): LangiumParser {
  const parser = createLangiumParser(services);
  (parser['nodeBuilder'] as CstNodeBuilder).addHiddenNodes = (): void => undefined;
  return parser;
}

class CanonicalNames extends DefaultValueConverter {
  protected override runConverter(rule: GrammarAST.AbstractRule, input: string, node: CstNode): ValueType {
    return rule.name === 'NAME' || rule.name === 'TITLE' ? canonical(input) : super.runConverter(rule, input, node);
  }
}

/** Each file is a protocol of its own, so its names must not collide with another's. */
class NoExports extends DefaultScopeComputation {
  override collectExportedSymbols(): Promise<AstNodeDescription[]> {
    return Promise.resolve([]);
  }
}

/** Whatever we are given is Langshaw: untitled documents and standard input have no file ending. */
class OneLanguage extends DefaultServiceRegistry {
  override getServices(): LangiumCoreServices {
    return this.all[0];
  }
}
