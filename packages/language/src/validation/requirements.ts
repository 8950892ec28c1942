// A requirement that cannot be read is not checked, so it must not pass in silence.
import type { Finding } from '../finding';
import type * as ast from '../generated/ast';
import type { Source } from '../model/source';
import { lineAt } from '../syntax/lines';
import { isInDoubt } from './structure';

export function* checkRequirementsAreRead(_: ast.Document, source: Source): Iterable<Finding> {
  const { protocol, requirements, optional, syntax, text } = source;
  // A name that seems unknown may be declared on a line that has a syntax error.
  const mayLackNames = isInDoubt(source, 'who', 'do');
  for (const { problems, span } of requirements) {
    const isAboutNames = !lineAt(syntax.lines, span.offset).requirement?.problem;
    // To other tools such a line is a comment, and files with such comments must still pass.
    const mayBeComment =
      !protocol.requirements && !protocol.types && optional.length === 0 && !problems.every(({ isMeant }) => isMeant);
    const severity = mayBeComment ? 'warning' : 'error';
    const isOptionalLine = /^optional\b/.test(text.slice(span.offset, span.end));
    const effect = isOptionalLine ? 'This line makes no action optional.' : 'This requirement is not checked.';
    for (const problem of problems) {
      const written = text.slice(problem.span.offset, problem.span.end);
      if (isAboutNames && (mayLackNames || syntax.doubtfulNames.has(written))) continue;
      yield {
        ...problem,
        code: 'unread-requirement',
        severity,
        message: `${problem.message} ${effect}`,
      };
    }
  }
}
