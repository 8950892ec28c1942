#!/usr/bin/env node
// The entry of the `langshaw` command. It turns on Node's compile cache, which Node 20 lacks, and then loads the bundle.
import module from 'node:module';
import type * as Main from './main';

module.enableCompileCache?.();
const { main, surviveClosedPipes } = module.createRequire(__filename)('./command.js') as typeof Main;
surviveClosedPipes();
void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
