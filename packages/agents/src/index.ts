// Python agents for the `bspl` adapter: all that other packages may use.
export { generateAgents } from './project';
export type { Project } from './project-files';
export { packageName } from './python-names';
export { planUpdate, type Update } from './update';

export { type Upgrade, upgradeOf } from './upgrade';
