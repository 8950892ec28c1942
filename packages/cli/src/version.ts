// The build puts the manifest's version here.
declare const LANGSHAW_VERSION: string;

export const VERSION = LANGSHAW_VERSION;
