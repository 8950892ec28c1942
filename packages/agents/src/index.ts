// Python agents for the `bspl` adapter: all that other packages may use.
export { generateAgents, type Project } from './project';
export { planUpdate, type Update } from './update';
