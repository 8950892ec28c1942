// Generated Python agents: all that other packages may use.
export { bsplForAgents, generateAgents } from './project';
export { packageName } from './python-names';
export { planUpdate, type Update } from './update';
export type { Version } from './version';

export { type Build, type Difference, type Upgrade, upgradeOf } from './upgrade';
