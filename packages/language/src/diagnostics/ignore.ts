// `# langshaw-ignore CODE -- reason` silences a warning or a hint. It stands at the end of that line, or among the comments
// right above it.
import { addTo, clip } from '@langshaw/core';
import {
  type Code,
  CODES,
  type Edit,
  type Finding,
  type Fix,
  insert,
  replace,
  severityOf,
  type Span,
} from '../finding';
import { oncePerSource, type Source } from '../model/source';
import { nearest } from '../spelling';
import { type Line, lineAt, lineEndOf } from '../syntax/lines';
import { tokenSpan } from '../syntax/tokens';

/** The work that reports a code. Only once it is done can a comment be said to silence nothing. */
export type Stage = 'validation' | 'verification' | 'compilation';

interface Directive {
  comment: Span;
  /** Where "langshaw-ignore" ends. */
  start: number;
  /** The words before the reason. */
  words: Word[];
  line: Line;
  /** The line that it is about. */
  target: Line;
}

type Word = Span & { text: string };

const DIRECTIVE = /^(?:#|\/\/)\s*langshaw-ignore(?=[\s:]|$)/;
const NEVER_IGNORED: Code[] = ['inconclusive', 'too-many-problems', 'unknown-ignore', 'unused-ignore'];
const LATER_STAGES: Partial<Record<Code, Stage>> = {
  'dead-action': 'verification',
  'vacuous-requirement': 'verification',
  'needs-coordination': 'compilation',
  'lost-outcome': 'compilation',
  'faulty-translation': 'compilation',
};

export function withoutIgnored(source: Source, findings: readonly Finding[]): Finding[] {
  if (directivesOf(source).size === 0) return [...findings];
  const isIgnored = (finding: Finding): boolean =>
    canBeIgnored(finding) &&
    directivesAbout(source, finding).some(({ words }) => words.some(({ text }) => text === finding.code));
  return findings.filter((finding) => !isIgnored(finding));
}

/** A hint on each code of this stage that silences none of `findings`, which must be all that the stage reports. */
export function ignoreHints(source: Source, findings: readonly Finding[], stage: Stage): Finding[] {
  const directives = [...directivesOf(source).values()].flat();
  if (directives.length === 0) return [];
  const placeOf = (line: Line, code: string): string => `${line.offset} ${code}`;
  const silenced = new Set(
    findings.filter(canBeIgnored).map(({ span, code }) => placeOf(lineAt(source.syntax.lines, span.offset), code)),
  );
  const isIdle = ({ target }: Directive, { text }: Word): boolean =>
    isCode(text) && (LATER_STAGES[text] ?? 'validation') === stage && !silenced.has(placeOf(target, text));
  return directives.flatMap((directive) => [
    ...(stage === 'validation' ? unknownCodes(directive) : []),
    ...directive.words.filter((word) => isIdle(directive, word)).map((word) => unusedCode(directive, word)),
  ]);
}

/** The fix that silences a finding, if it is one that can be silenced. */
export function ignoreFixes(source: Source, finding: Finding): Fix[] {
  if (!canBeIgnored(finding)) return [];
  const { text, syntax } = source;
  const { code, span } = finding;
  const title = `Ignore ${code} on this line`;
  const existing = directivesAbout(source, finding).at(0);
  const lastCode = existing?.words.findLast((word) => isCode(word.text));
  if (existing) return [{ title, edits: [insert(lastCode?.end ?? existing.start, ` ${code}`)] }];
  const { offset, tokens, comment } = lineAt(syntax.lines, span.offset);
  const start = (tokens.at(0) ?? comment)?.startOffset ?? offset;
  const indent = text.slice(offset, start).replace(/[^\t ]/g, '');
  return [{ title, edits: [insert(start, `# langshaw-ignore ${code}${lineEndOf(text)}${indent}`)] }];
}

function canBeIgnored(finding: Finding): boolean {
  return severityOf(finding) !== 'error' && !NEVER_IGNORED.includes(finding.code);
}

function isCode(text: string): text is Code {
  return Object.hasOwn(CODES, text);
}

function directivesAbout(source: Source, { span }: Finding): Directive[] {
  return directivesOf(source).get(lineAt(source.syntax.lines, span.offset)) ?? [];
}

/** By the line that they are about, nearest first. */
const directivesOf = oncePerSource(({ text, syntax: { lines } }) => {
  const directives = new Map<Line, Directive[]>();
  if (!text.includes('langshaw-ignore')) return directives;
  let target = lines[lines.length - 1];
  for (const line of lines.toReversed()) {
    const isOnlyAComment = line.tokens.length === 0 && line.comment && !line.requirement;
    if (!isOnlyAComment) target = line;
    const comment = line.requirement ? line.requirement.comment : line.comment;
    const mark = comment && DIRECTIVE.exec(comment.image)?.[0];
    if (!comment || !mark) continue;
    const start = comment.startOffset + mark.length;
    const [codes] = comment.image.slice(mark.length).split('--', 1);
    const words = [...codes.matchAll(/[^\s,:]+/g)].map(({ 0: word, index }) => ({
      text: word,
      offset: start + index,
      end: start + index + word.length,
    }));
    addTo(directives, target, { comment: tokenSpan(comment), start, words, line, target });
  }
  return directives;
});

/** Words that are like no code are taken as one reason that lacks its "--". */
function unknownCodes(directive: Directive): Finding[] {
  const { words, comment } = directive;
  const hint = (message: string, span: Span, title: string, edit: Edit): Finding => ({
    code: 'unknown-ignore',
    message,
    span: { offset: span.offset, end: span.end },
    fixes: () => [{ title, edits: [edit] }],
  });
  if (words.length === 0)
    return [hint('This comment names no code, so it silences nothing.', comment, 'Remove it', removalOf(directive))];
  const hints: Finding[] = [];
  for (const [index, word] of words.entries()) {
    if (isCode(word.text)) continue;
    const lead = `"${clip(word.text)}" is no diagnostic code`;
    const meant = nearest(word.text, Object.keys(CODES));
    const startsReason = !meant && index > 0 && !words.slice(index).some(({ text }) => isCode(text));
    if (startsReason)
      return [
        ...hints,
        hint(`${lead}. A reason goes after "--".`, word, 'Put "--" before it', insert(word.offset, '-- ')),
      ];
    if (meant) hints.push(hint(`${lead}. Did you mean ${meant}?`, word, `Change to ${meant}`, replace(word, meant)));
    else hints.push(hint(`${lead}, so it silences nothing.`, word, 'Remove it', removalOf(directive, word)));
  }
  return hints;
}

function unusedCode(directive: Directive, word: Word): Finding {
  const code = word.text as Code;
  const place = directive.line === directive.target ? 'this line' : 'the line below';
  const isStubborn = NEVER_IGNORED.includes(code) || CODES[code].severity === 'error';
  return {
    code: 'unused-ignore',
    message: `This silences nothing: ${isStubborn ? `${code} cannot be silenced` : `${place} has no ${code} to silence`}.`,
    span: { offset: word.offset, end: word.end },
    fixes: () => [{ title: `Remove ${code}`, edits: [removalOf(directive, word)] }],
  };
}

/** Removes a word. With the last word goes the comment, and its line too where nothing else stands there. */
function removalOf({ words, comment, line }: Directive, word?: Word): Edit {
  if (word && words.length > 1) {
    const index = words.indexOf(word);
    return replace(index > 0 ? { offset: words[index - 1].end, end: word.end } : { ...word, end: words[1].offset }, '');
  }
  const last = line.requirement?.tokens.at(-1) ?? line.tokens.at(-1);
  if (last) return replace({ offset: tokenSpan(last).end, end: comment.end }, '');
  return replace({ offset: line.offset, end: line.end + line.terminator.length }, '');
}
