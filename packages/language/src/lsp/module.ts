// Langium's editor services for Langshaw. Each provider extends Langium's own, where Langium has one.
import { inject, type Module } from 'langium';
import {
  createDefaultModule,
  createDefaultSharedModule,
  type DefaultSharedModuleContext,
  type LangiumServices,
  type LangiumSharedServices,
  type PartialLangiumServices,
  type PartialLangiumSharedServices,
} from 'langium/lsp';
import { LangshawGeneratedModule, LangshawGeneratedSharedModule } from '../generated/module';
import { LangshawCoreModule, LangshawSharedCoreModule } from '../services';
import { LangshawCompletionProvider } from './completion';
import { LangshawFoldingRangeProvider } from './folding';
import { LangshawFormatter } from './formatting';
import { LangshawHoverProvider } from './hover';
import { LangshawInlayHintProvider } from './inlay-hints';
import { LangshawDocumentHighlightProvider, LangshawReferences } from './references';
import { LangshawRenameProvider } from './rename';
import { type EngineResults, NO_RESULTS } from './results';
import { LangshawSemanticTokenProvider } from './semantic-tokens';
import { LangshawDocumentSymbolProvider } from './symbols';

/** What a host adds to the services. */
export interface ServiceOverrides {
  results?: EngineResults;
  shared?: Module<LangiumSharedServices, PartialLangiumSharedServices>;
  language?: Module<LangiumServices, PartialLangiumServices>;
}

export function createLangshawServices(
  context: DefaultSharedModuleContext,
  overrides: ServiceOverrides = {},
): LangiumServices {
  const shared = inject(
    createDefaultSharedModule(context),
    LangshawGeneratedSharedModule,
    LangshawSharedCoreModule,
    overrides.shared,
  );
  const lspModule: Module<LangiumServices, PartialLangiumServices> = {
    references: { References: (services) => new LangshawReferences(services) },
    lsp: {
      CompletionProvider: (services) => new LangshawCompletionProvider(services),
      DocumentHighlightProvider: (services) => new LangshawDocumentHighlightProvider(services),
      DocumentSymbolProvider: (services) => new LangshawDocumentSymbolProvider(services),
      FoldingRangeProvider: (services) => new LangshawFoldingRangeProvider(services),
      Formatter: (services) => new LangshawFormatter(services),
      HoverProvider: (services) => new LangshawHoverProvider(services, overrides.results ?? NO_RESULTS),
      InlayHintProvider: () => new LangshawInlayHintProvider(overrides.results ?? NO_RESULTS),
      RenameProvider: (services) => new LangshawRenameProvider(services),
      SemanticTokenProvider: (services) => new LangshawSemanticTokenProvider(services),
    },
  };
  const services = inject(
    createDefaultModule({ shared }),
    LangshawGeneratedModule,
    LangshawCoreModule,
    lspModule,
    overrides.language,
  );
  shared.ServiceRegistry.register(services);
  return services;
}
