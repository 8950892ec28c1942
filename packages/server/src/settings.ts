// The "langshaw" settings. A value that is missing or makes no sense gives way to its default.
import { DEFAULT_BINDINGS, DEFAULT_LIMITS, type Limits } from '@langshaw/core';
import { type ConfigurationInitializedParams, DefaultConfigurationProvider, Emitter } from 'langium';
import type { ConfigurationItem, DidChangeConfigurationParams, InitializeParams } from 'vscode-languageserver';

export interface Settings {
  limits: Limits;
  direct: boolean;
  inlayHints: boolean;
}

const SECTION = 'langshaw';

export class SettingsProvider extends DefaultConfigurationProvider {
  current = settingsFrom(undefined);
  readonly changes = new Emitter<void>();
  private canRegister = false;
  private fetchSections?: (items: ConfigurationItem[]) => Promise<unknown[]>;

  override initialize(params: InitializeParams): void {
    super.initialize(params);
    this.canRegister = params.capabilities.workspace?.didChangeConfiguration?.dynamicRegistration ?? false;
  }

  /** A client may refuse either request, and then the settings stay as they are. */
  override initialized({ register, fetchConfiguration }: ConfigurationInitializedParams): Promise<void> {
    this.fetchSections = (items) => fetchConfiguration?.(items).then(asList, () => []) ?? Promise.resolve([]);
    return super.initialized({
      register: (options) => this.canRegister && void Promise.resolve(register?.(options)).catch(() => undefined),
      fetchConfiguration: this.fetchSections,
    });
  }

  /** Many clients say only that something has changed, and expect to be asked. */
  override updateConfiguration(change: DidChangeConfigurationParams): void {
    const isPushed = (change.settings as Record<string, unknown> | null | undefined)?.[SECTION] !== undefined;
    if (isPushed) super.updateConfiguration(change);
    else if (this.workspaceConfig)
      void this.fetchSections?.([{ section: SECTION }]).then(([section]) =>
        this.updateSectionConfiguration(SECTION, section),
      );
  }

  protected override updateSectionConfiguration(section: string, configuration: unknown): void {
    const settings = section === SECTION && configuration !== undefined ? settingsFrom(configuration) : this.current;
    if (JSON.stringify(settings) === JSON.stringify(this.current)) return;
    this.current = settings;
    this.changes.fire();
  }
}

function asList(answer: unknown): unknown[] {
  return Array.isArray(answer) ? answer : [];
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
