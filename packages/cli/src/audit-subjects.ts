// The versions of a protocol, as an audit takes them. The command and the API both compile one only when it is asked for.
import { versionFrom } from '@langshaw/agents';
import { type AuditSubjects, type Limits, runStages } from '@langshaw/core';
import { type Analysis, auditSubjectOf, type GivenVersion, jobOf } from '@langshaw/language';

export function auditSubjectsOf(first: Analysis, further: readonly GivenVersion[], limits: Limits): AuditSubjects {
  const compiling = (analysis: Analysis) => (): ReturnType<typeof versionFrom> =>
    versionFrom(analysis.protocol, runStages(jobOf(analysis, { limits, wantsBspl: true })));
  const others = further.map(({ name, analysis, version }) =>
    analysis
      ? { ...auditSubjectOf(analysis, limits), name, version: version ?? compiling(analysis) }
      : { name, version },
  );
  return [{ ...auditSubjectOf(first, limits), version: compiling(first) }, ...others];
}
