// protocol.json, its versions and its place in a project: all that other packages may use.
export * from './contract';
export { fnv1a } from './hash';
export { contractOf, sharedKeysOf } from './make';
export * from './project';
export { typeSchemasOf } from './types';
export { describeOnWire, isVersion, openersOf, versionFrom, versionOf } from './wire';
