/** An atom as written (a quoted symbol without its bars), or a list. */
export type SExpression = string | readonly SExpression[];

const TOKEN = /[()]|\|[^|]*\||"(?:[^"]|"")*"|;.*|[^\s()|";]+/g;

/** Reads a solver's reply. It throws if the parentheses do not match. */
export function parseSExpressions(text: string): SExpression[] {
  const open: SExpression[][] = [];
  let current: SExpression[] = [];
  for (const token of text.match(TOKEN) ?? []) {
    if (token === '(') {
      open.push(current);
      current = [];
    } else if (token === ')') {
      const parent = open.pop();
      if (!parent) throw new Error('unmatched ) in S-expression');
      parent.push(current);
      current = parent;
    } else if (token[0] !== ';') current.push(token[0] === '|' ? token.slice(1, -1) : token);
  }
  if (open.length > 0) throw new Error('unmatched ( in S-expression');
  return current;
}
