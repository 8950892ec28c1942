// Stands in for chevrotain-allstar in the command line's bundle. The grammar needs two tokens of lookahead, so Langium
// never uses that library, and loading it with all of lodash would slow each start.
export const LLStarLookaheadStrategy = undefined;
