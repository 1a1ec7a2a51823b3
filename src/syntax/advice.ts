// What to write in place of the habits of C, of other languages and of papers.
import type { Token } from './lexer.js';

const OR_AS_C = 'or give the file a name that ends in `.c` if it is C';
const NO_BITS = 'there are no bitwise operators';

const ASCII_SPELLINGS: readonly (readonly [string, string])[] = [
  ['→⟶', '`->` for a field, or `==>` for an implication'],
  ['⇒⟹', '`==>`'],
  ['≤⩽', '`<=`'],
  ['≥⩾', '`>=`'],
  ['≠', '`!=`'],
  ['≡⇔⟺↔', '`==`'],
  ['∧', '`&&`'],
  ['∨', '`||`'],
  ['¬', '`!`'],
  ['−–—‐‑', '`-`'],
  ['∗×·⋅', '`*`'],
  ['←≔', '`=`'],
  ['⟨〈‹', '`<`'],
  ['⟩〉›', '`>`'],
  ['∈', '`in`'],
  ['∞', '`MAX`, or `MIN` for its negative'],
  ['⊥', '`NULL` or `false`'],
];

const endsOperand = (token?: Token): boolean => !!token && /^[\w)\]]/.test(token.text) && token.type !== 'keyword';

/** `rest` is the text from a character that starts no token. */
export function adviceOnStray(rest: string, previous: Token | undefined): string | undefined {
  const character = String.fromCodePoint(rest.codePointAt(0) ?? 0);
  const spelling = ASCII_SPELLINGS.find(([characters]) => characters.includes(character))?.[1];
  if (spelling) return `write ${spelling}`;
  if (character > '\x7f') return 'outside comments, use ASCII';
  switch (character) {
    case '#':
      if (/^#\s*define\b/.test(rest))
        return `there are no macros; write \`const int N = 4;\` or an \`inline\` function, ${OR_AS_C}`;
      if (/^#\s*(include|if|ifdef|ifndef|endif|pragma)\b/.test(rest))
        return `there is no preprocessor; delete the line, ${OR_AS_C}`;
      return 'an option is written `#name "text"`';
    case '"':
    case "'":
      return 'there are no strings or characters';
    case '&':
      if (endsOperand(previous)) return `${NO_BITS}; write \`&&\` for "and", or \`%\` for a mask`;
      return 'there are no addresses; leave out the `&`, as in `CAS(x->next, a, b)` and `__lock__(x->lock)`';
    case '|':
      return `${NO_BITS}; write \`||\` for "or", and keep a mark in a \`bool\` field`;
    case '^':
    case '~':
      return NO_BITS;
  }
  return undefined;
}

/** Each pattern is tried on the statement up to and including the unexpected token, with a space after each token. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^typedef /, `there is no \`typedef\`: declare \`struct Node { ... }\` and write \`Node*\`, ${OR_AS_C}`],
  [
    /\b(static|extern|volatile|register|_Atomic|public|private|final) \S+ (\S+ )?$/,
    'leave out `$1`: globals and fields are shared, and each access is atomic',
  ],
  [/\b(unsigned|signed|long|short) (int|long) /, 'write `int`, which is unbounded'],
  [/\bstruct (\w+) \* $|[^ ] struct $|^struct $/, 'a pointer type is written `Node*`, with no `struct`'],
  [/^@single $/, '`@single` stands before an operation inside the `spec` block'],
  [/^enum \w+ \w+ $/, 'the values of an `enum` have the type `int`'],
  [
    /\b(int|bool|void|data_t|thread_t) \* $|\* \* $/,
    'only a struct has pointers; to give several results, return a tuple such as `<bool, int>`',
  ],
  [/^switch \( .* \{ $/, 'there is no `switch`: use `if` and `else if`'],
  [/\bnew \S+ (\( )?$/, 'to allocate, write `x = malloc;`'],
  [/\bmalloc \( [^)]+ $/, '`malloc` takes no size: write `x = malloc;`'],
  [/\( \w+ \* \) $|\( (int|bool) $/, 'there are no casts'],
  [/(^|[=(,] )\* $/, 'there is no prefix `*`: a field is written `node->field`'],
  [/\. \w+ [^(]\S* $/, 'a field is written `node->field`'],
  [/(\+\+|--) (\S+ )?$/, '`$1` makes a statement of its own, as in `x$1;`'],
  [/\] \[ $/, 'an array has one index; for a table, write `a[row * N + column]`'],
  [/\w \[ \] $/, 'the brackets follow the name, as in `int a[N];`'],
  [/(< <|> >) $/, `${NO_BITS}; multiply or divide by a constant`],
  [/^ghost \w+ (->|\[|[-+*/%]=) $/, 'an assignment to a ghost needs no `ghost`'],
  [
    /^(inline )?(\w+ (\* )?|< [^>]* > )\w+ \( [^()]* ?\) ; $/,
    'a function needs no prototype, since declarations come in any order',
  ],
];

export function adviceOnHabit(statement: readonly Token[]): string | undefined {
  const text = statement.map((token) => `${token.text.slice(0, 40)} `).join('');
  for (const [pattern, advice] of HABITS) {
    const match = pattern.exec(text);
    if (match) return advice.replaceAll('$1', match[1] ?? '');
  }
  return undefined;
}
