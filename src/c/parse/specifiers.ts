// The words before a declarator: storage, qualifiers, attributes and the base type.
import { START_OF_FILE } from '../../syntax/problem.js';
import type { Token } from '../preprocess/tokens.js';
import { CProblem, mismatch, unsupported } from '../problem.js';
import { wrap } from '../types/integers.js';
import { layOut, sizeOf } from '../types/layout.js';
import { BOOLEAN, INT, integer, LONG, sameType, UNSIGNED, UNSIGNED_LONG, VOID } from '../types/types.js';
import type { Aggregate, CType, Member } from '../types/types.js';
import { declarator, staticAssertion, typeName } from './declarators.js';
import { constant, expression } from './expressions.js';
import type { Parser } from './parser.js';

export interface Specifiers {
  readonly type: CType;
  readonly storage: ReadonlySet<string>;
  /** An attribute that gives the declared thing a meaning that is not modelled. */
  readonly problem?: CProblem;
}

const set = (words: string): ReadonlySet<string> => new Set(words.split(' '));

const STORAGE = set('typedef extern static auto register _Thread_local __thread __auto_type');
const IGNORED = set(
  'const __const __const__ volatile __volatile __volatile__ restrict __restrict __restrict__ inline __inline __inline__ _Noreturn __extension__',
);
const BASIC = set('void char short int long signed __signed__ unsigned _Bool float double _Complex __int128');
const ATTRIBUTES = set('__attribute__ __attribute _Alignas');
const TYPEOF = set('typeof __typeof __typeof__');
const OTHER_STARTS = set('struct union enum _Atomic _Static_assert');
const MEANINGFUL_ATTRIBUTES = set('cleanup constructor mode vector_size alias weakref ifunc transparent_union');

/** Two words that are copied and compared together, which is all that a double-width exchange needs. */
const DOUBLE_WORD: Aggregate = { name: '__int128', union: false, span: START_OF_FILE };
layOut(
  DOUBLE_WORD,
  ['__low', '__high'].map((name) => ({ name, type: UNSIGNED_LONG })),
);
const INT128: CType = { kind: 'aggregate', aggregate: DOUBLE_WORD };

const BUILT_IN = new Map<string, CType>([
  ['__hindsight_mutex', { kind: 'lock', name: 'mutex' }],
  ['__hindsight_spinlock', { kind: 'lock', name: 'spinlock' }],
  ['__hindsight_condition', { kind: 'lock', name: 'condition' }],
  ['__int128_t', INT128],
  ['__uint128_t', INT128],
]);

function namedType(parser: Parser, name: string): CType | undefined {
  const entity = parser.scope.find(name);
  return entity?.kind === 'typedef' ? entity.type : BUILT_IN.get(name);
}

export function startsType(parser: Parser, ahead = 0): boolean {
  const { text } = parser.peek(ahead);
  if (text === '__extension__') return parser.peek(ahead + 1).text !== text && startsType(parser, ahead + 1);
  return (
    [STORAGE, IGNORED, BASIC, ATTRIBUTES, TYPEOF, OTHER_STARTS].some((words) => words.has(text)) ||
    !!namedType(parser, text)
  );
}

/** Passes qualifiers and attributes. */
export function qualifiers(parser: Parser): { atomic: boolean; packed: boolean; problem?: CProblem } {
  const found: ReturnType<typeof qualifiers> = { atomic: false, packed: false };
  for (;;) {
    const { text } = parser.peek();
    if (text === '_Atomic' && parser.peek(1).text !== '(') found.atomic = true;
    else if (!IGNORED.has(text) && !ATTRIBUTES.has(text)) return found;
    parser.next();
    if (!ATTRIBUTES.has(text)) continue;
    parser.bracketed().forEach(({ text: word, span }, index, tokens) => {
      const name = word.replace(/^__|__$/g, '');
      found.packed ||= name === 'packed';
      if (MEANINGFUL_ATTRIBUTES.has(name) && index > 1 && ['(', ','].includes(tokens[index - 1]!.text))
        found.problem = unsupported(`the attribute \`${name}\``, span);
      // A constructor runs although nothing reaches it.
      if (name === 'constructor' && found.problem) throw found.problem;
    });
  }
}

export function specifiers(parser: Parser): Specifiers {
  const storage = new Set<string>();
  const words: string[] = [];
  let type: CType | undefined;
  let problem: CProblem | undefined;
  let atomic = false;
  for (;;) {
    const found = qualifiers(parser);
    atomic ||= found.atomic;
    problem ??= found.problem;
    const token = parser.peek();
    if (STORAGE.has(token.text)) storage.add(parser.next().text);
    else if (BASIC.has(token.text)) words.push(parser.next().text);
    else if (type || words.length > 0 || storage.has('__auto_type') || token.kind !== 'name') break;
    else type = parser.nested(() => baseType(parser));
  }
  if (type && words.length > 0) throw mismatch(`\`${words[0]}\` follows another type`, parser.peek(-1).span);
  if (!type && words.length === 0 && !storage.has('__auto_type')) parser.fail('a type');
  type ??= basicType(words);
  return { type: atomic ? { ...type, atomic } : type, storage, problem };
}

function basicType(words: readonly string[]): CType {
  const has = (word: string): boolean => words.includes(word);
  if (has('void')) return VOID;
  if (has('_Bool')) return BOOLEAN;
  if (has('__int128')) return INT128;
  if (has('float') || has('double') || has('_Complex'))
    return { kind: 'opaque', what: 'floating point', size: has('float') ? 4 : has('long') ? 16 : 8 };
  return integer(has('char') ? 8 : has('short') ? 16 : has('long') ? 64 : 32, !has('unsigned'));
}

function baseType(parser: Parser): CType {
  const token = parser.next();
  if (token.text === 'struct' || token.text === 'union') return aggregateType(parser, token);
  if (token.text === 'enum') return enumType(parser);
  if (token.text === '_Atomic' || TYPEOF.has(token.text)) {
    parser.expect('(');
    const type =
      startsType(parser) || token.text === '_Atomic' ? typeName(parser) : parser.oracle.typeOf(expression(parser));
    parser.expect(')');
    return token.text === '_Atomic' ? { ...type, atomic: true } : type;
  }
  // A header that was not read may declare it, so it is an error only where it is used.
  return namedType(parser, token.text) ?? { kind: 'opaque', what: `the unknown type \`${token.text}\``, size: 8 };
}

function aggregateType(parser: Parser, keyword: Token): CType {
  qualifiers(parser);
  const tag = parser.sees('{') ? undefined : parser.name();
  const { scope } = parser;
  const known = tag && (parser.sees('{', ';') ? scope.tags.get(tag.text) : scope.findTag(tag.text));
  const span = (tag ?? keyword).span;
  const type = known ?? { kind: 'aggregate', aggregate: { name: tag?.text, union: keyword.text === 'union', span } };
  if (type.kind !== 'aggregate') throw mismatch(`\`${tag?.text}\` is not a ${keyword.text}`, span);
  if (tag && !known) scope.tags.set(tag.text, type);
  if (!parser.accept('{')) return type;
  const members: Omit<Member, 'offset'>[] = [];
  while (!parser.accept('}')) if (!parser.accept(';') && !staticAssertion(parser)) members.push(...memberGroup(parser));
  const earlier = type.aggregate.layout?.members;
  if (!earlier) layOut(type.aggregate, members);
  // A driver that includes several sources may read a header with no guard more than once.
  else if (
    earlier.length !== members.length ||
    members.some(({ name, type }, at) => name !== earlier[at]!.name || !isAlike(type, earlier[at]!.type))
  )
    throw new CProblem('duplicate', `\`${tag?.text}\` is defined twice`, span);
  return type;
}

const isAlike = (a: CType, b: CType): boolean => sameType(a, b) && !a.atomic === !b.atomic;

function memberGroup(parser: Parser): Omit<Member, 'offset'>[] {
  const base = specifiers(parser);
  if (parser.accept(';'))
    return base.type.kind === 'aggregate' && !base.type.aggregate.name ? [{ name: '', type: base.type }] : [];
  return parser.list(';', () => {
    const { name, type, problem = base.problem } = declarator(parser, base.type);
    const opaque = (what: string) => ({
      name: name?.text ?? '',
      type: { kind: 'opaque', what, size: sizeOf(type) || 8 } as const,
    });
    // Neighbouring bit-fields share one memory location, so a write to one rewrites the others.
    if (parser.accept(':') && constant(parser)) return opaque('a bit-field');
    if (!name) parser.fail('a name');
    let inner = type;
    while (inner.kind === 'array') inner = inner.element;
    if (inner.kind === 'aggregate' && !inner.aggregate.layout)
      return opaque(`the incomplete type \`${inner.aggregate.name}\``);
    return problem ? opaque('a member with this attribute') : { name: name!.text, type };
  });
}

function enumType(parser: Parser): CType {
  const before = qualifiers(parser);
  const tag = parser.sees('{') ? undefined : parser.name();
  if (!parser.accept('{'))
    return parser.scope.findTag(tag!.text) ?? { kind: 'opaque', what: `the unknown \`enum ${tag!.text}\``, size: 4 };
  let value = -1n;
  const values = parser.list('}', () => {
    const name = parser.name();
    qualifiers(parser);
    value = parser.accept('=') ? constant(parser).value : value + 1n;
    const type = [INT, UNSIGNED, LONG].find((one) => wrap(value, one) === value) ?? UNSIGNED_LONG;
    parser.scope.names.set(name.text, { kind: 'enumerator', value, type });
    return value;
  });
  const fitting =
    [UNSIGNED, INT, UNSIGNED_LONG].find((one) => values.every((each) => wrap(each, one) === each)) ?? LONG;
  const packed = before.packed || (ATTRIBUTES.has(parser.peek().text) && qualifiers(parser).packed);
  const type: CType = packed ? { kind: 'opaque', what: 'a packed enum', size: 1 } : fitting;
  if (tag) parser.scope.tags.set(tag.text, type);
  return type;
}
