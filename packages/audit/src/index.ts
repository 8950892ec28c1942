// The audit: all that other packages may use of it.
export { Audit, auditOf, type Log } from './audit';
export { decodeLog } from './bytes/log-decoder';
export type { LogReader } from './records/log-reader';
export type * from './report/report';
export * from './report/rule';
export * from './report/wording';
export * from './subjects';
export type { AuditSubjects } from './versions';
