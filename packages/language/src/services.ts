// Langium's core services for Langshaw: enough to parse, link and validate. lsp/module.ts adds the editor's.
import {
  createDefaultCoreModule,
  createDefaultSharedCoreModule,
  type CstNode,
  DefaultServiceRegistry,
  DefaultValueConverter,
  EmptyFileSystem,
  type GrammarAST,
  inject,
  type LangiumCoreServices,
  type LangiumSharedCoreServices,
  type Module,
  type PartialLangiumCoreServices,
  type ServiceRegistry,
  type ValueType,
} from 'langium';
import { LangshawGeneratedModule, LangshawGeneratedSharedModule } from './generated/module';
import { LangshawNameProvider, LangshawScopeComputation, LangshawScopeProvider } from './model/scopes';
import { LangshawErrorMessageProvider } from './syntax/error-messages';
import { LangshawLexer, LangshawTokenBuilder } from './syntax/lexer';
import { createLangshawParser, type LangshawParser } from './syntax/parser';
import { canonical } from './syntax/tokens';
import { LangshawDocumentValidator } from './validation/document-validator';
import { LangshawValidationRegistry } from './validation/registry';

interface AddedServices {
  parser: { LangiumParser: LangshawParser };
  validation: { DocumentValidator: LangshawDocumentValidator };
}

export type LangshawCoreServices = LangiumCoreServices & AddedServices;

export const LangshawCoreModule: Module<LangshawCoreServices, PartialLangiumCoreServices & AddedServices> = {
  parser: {
    TokenBuilder: () => new LangshawTokenBuilder(),
    Lexer: (services) => new LangshawLexer(services),
    LangiumParser: createLangshawParser,
    ParserErrorMessageProvider: () => new LangshawErrorMessageProvider(),
    ValueConverter: () => new CanonicalValueConverter(),
  },
  references: {
    NameProvider: () => new LangshawNameProvider(),
    ScopeProvider: (services) => new LangshawScopeProvider(services),
    ScopeComputation: (services) => new LangshawScopeComputation(services),
  },
  validation: {
    ValidationRegistry: (services) => new LangshawValidationRegistry(services),
    DocumentValidator: (services) => new LangshawDocumentValidator(services),
  },
};

export const LangshawSharedCoreModule: Module<LangiumSharedCoreServices, { ServiceRegistry: ServiceRegistry }> = {
  ServiceRegistry: (services) => new SingleLanguageRegistry(services),
};

let standalone: LangshawCoreServices | undefined;

/** The services without an editor, made on first use. */
export function coreServices(): LangshawCoreServices {
  if (!standalone) {
    const shared = inject(
      createDefaultSharedCoreModule(EmptyFileSystem),
      LangshawGeneratedSharedModule,
      LangshawSharedCoreModule,
    );
    standalone = inject(createDefaultCoreModule({ shared }), LangshawGeneratedModule, LangshawCoreModule);
    shared.ServiceRegistry.register(standalone);
  }
  return standalone;
}

class CanonicalValueConverter extends DefaultValueConverter {
  protected override runConverter(rule: GrammarAST.AbstractRule, input: string, node: CstNode): ValueType {
    return rule.name === 'NAME' || rule.name === 'TITLE' ? canonical(input) : super.runConverter(rule, input, node);
  }
}

/** Whatever we are given is Langshaw: untitled documents and standard input have no file ending. */
class SingleLanguageRegistry extends DefaultServiceRegistry {
  override getServices(): LangiumCoreServices {
    return this.all[0];
  }
}
