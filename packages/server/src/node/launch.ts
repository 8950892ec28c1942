// The entry of the server process. It turns on Node's compile cache, which Node 20 lacks, and then loads the bundle.
import module from 'node:module';

module.enableCompileCache?.();
module.createRequire(__filename)('./language-server.js');
// An editor may kill its server, and Node would otherwise write the cache only at a normal exit.
module.flushCompileCache?.();
