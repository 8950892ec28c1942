// Small pieces of Python source. A name of the source gets into code only as an identifier from python-names.ts, or
// inside a string literal.

export const INDENT = '    ';

export function indented(lines: string[]): string[] {
  return lines.map((line) => line && INDENT + line);
}

export function docstring(text: string): string {
  return `"""${text.replace(/\\|"(?="|$)/g, '\\$&')}"""`;
}

/** A JSON string is a Python string too. */
export function literal(text: string): string {
  return JSON.stringify(text);
}

/** Top-level blocks, with two blank lines between them. */
export function moduleOf(blocks: string[][]): string {
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n\n')}\n`;
}

/** The lines that import those of these standard modules that the code uses. */
export function importsFor(code: string, modules: string[]): string[] {
  const outsideStrings = code.replace(/"(?:[^"\\]|\\.)*"/g, '');
  return modules
    .filter((module) => new RegExp(`(?<![\\w.])${module}\\.`).test(outsideStrings))
    .map((module) => `import ${module}`);
}
