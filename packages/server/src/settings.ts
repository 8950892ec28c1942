// The "langshaw" settings. A value that is missing or makes no sense gives way to its default.
import { DEFAULT_BINDINGS, DEFAULT_LIMITS, type Limits } from '@langshaw/core';
import { type ConfigurationInitializedParams, DefaultConfigurationProvider, Emitter } from 'langium';
import type { InitializeParams } from 'vscode-languageserver';

export interface Settings {
  limits: Limits;
  direct: boolean;
  inlayHints: boolean;
}

export class SettingsProvider extends DefaultConfigurationProvider {
  current = settingsFrom(undefined);
  readonly changes = new Emitter<void>();
  private canRegister = false;

  override initialize(params: InitializeParams): void {
    super.initialize(params);
    this.canRegister = params.capabilities.workspace?.didChangeConfiguration?.dynamicRegistration ?? false;
  }

  override initialized(params: ConfigurationInitializedParams): Promise<void> {
    return super.initialized({ ...params, register: this.canRegister ? params.register : undefined });
  }

  protected override updateSectionConfiguration(section: string, configuration: unknown): void {
    const settings = section === 'langshaw' ? settingsFrom(configuration) : this.current;
    if (JSON.stringify(settings) === JSON.stringify(this.current)) return;
    this.current = settings;
    this.changes.fire();
  }
}

function settingsFrom(configuration: unknown): Settings {
  const at = (...path: string[]): unknown =>
    path.reduce<unknown>((value, name) => (value as Record<string, unknown> | null | undefined)?.[name], configuration);
  const positive = (value: unknown, fallback: number): number =>
    typeof value === 'number' && value > 0 ? value : fallback;
  return {
    limits: {
      seconds: positive(at('verification', 'timeLimit'), DEFAULT_LIMITS.seconds),
      megabytes: positive(at('verification', 'memoryLimit'), DEFAULT_LIMITS.megabytes),
      bindings: Math.ceil(positive(at('verification', 'bindings'), DEFAULT_BINDINGS)),
    },
    direct: at('compile', 'direct') === true,
    inlayHints: at('inlayHints', 'enabled') !== false,
  };
}
