// What Compose, Kubernetes and journald put around the lines that a program prints.

export interface Printed {
  /** Tells programs apart whose lines are mixed in one log. */
  source: string;
  text: string;
  /** The line was split, and the source's next line has more of it. */
  isPartial: boolean;
}

const TIME = String.raw`\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?`;
const SYSLOG_TIME = String.raw`\S{3,5} [ \d]\d \d\d:\d\d:\d\d(?:\.\d+)?`;
const JOURNAL_TIME = String.raw`(?:\w{3} ${TIME} \S+|${TIME}|\d{10}\.\d+|\[ *\d+\.\d+\])`;

/** In the order in which they can follow each other. The first group is the source, and a second marks a partial line. */
const PREFIXES = [
  // journalctl, and syslog
  String.raw`${SYSLOG_TIME} ([\w.-]+ [^\s:{]+):`,
  String.raw`${JOURNAL_TIME} ([\w.-]+ [^\s:{]+\[\d+\]):`,
  // docker compose logs, and docker service logs
  String.raw`([\w.@-]+) +\|`,
  // kubectl logs --prefix
  String.raw`\[([\w.-]+/[\w./-]+)\]`,
  // The files of a Kubernetes node
  String.raw`${TIME} (stdout|stderr) (?:F|(P))`,
  // --timestamps
  `${TIME}()`,
].map((prefix) => new RegExp(`^${prefix}(?: |$)`));

/** Those tools' own remarks, which say nothing of what a program did. */
const REMARK =
  /^(?:-- (?:Boot \w+|Reboot|No entries|(?:Logs begin|Journal begins) .*) --|Attaching to [\w., -]+|[\w.-]+ exited with code \d+)\s*$/;
const SERVICE_MANAGER = / systemd\[\d+\]$/;
// eslint-disable-next-line no-control-regex
const COLOUR = /\x1b\[[\d;]*[mK]/g;

/** Returns undefined for a line that no program of the user has printed. */
export function withoutPrefixes(line: string): Printed | undefined {
  const printed = { source: '', text: line.replace(COLOUR, '').replace(/^[\0\uFEFF]+/, ''), isPartial: false };
  for (const prefix of PREFIXES) {
    if (printed.text.startsWith('{')) return printed;
    const match = prefix.exec(printed.text);
    if (!match) continue;
    printed.source += match[1];
    printed.text = printed.text.slice(match[0].length);
    printed.isPartial = match.at(2) !== undefined;
  }
  return REMARK.test(printed.text) || SERVICE_MANAGER.test(printed.source) ? undefined : printed;
}
