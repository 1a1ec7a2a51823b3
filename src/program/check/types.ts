// From types as written to the types of the checked program.
import { MAX_ARRAY_LENGTH } from '../../syntax/limits.js';
import type * as tree from '../../syntax/tree.js';
import { BOOL, INT, THREAD, type Field, type Struct, type Type, type Variable } from '../declarations.js';
import { ProgramProblem } from '../problem.js';
import { checkNumber } from './constants.js';
import { Namespace } from './namespace.js';
import type { Context } from './scope.js';
import { suggestion, unknownName } from './suggest.js';
import type { Symbols } from './symbols.js';

const PRIMITIVES: ReadonlyMap<string, Type> = new Map([
  ['bool', BOOL],
  ['int', INT],
  ['data_t', INT],
  ['thread_t', THREAD],
]);

/** A misspelt keyword before a name reads as a type. */
const KEYWORDS_BEFORE_NAMES = ['return', 'void'];

const FOREIGN_TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(long|short|char|unsigned|s?size_t|u?int(\d+|ptr)_t|atomic_u?(int|long))$/, 'write `int`, which is unbounded'],
  [/^(_Bool|boolean|atomic_bool|atomic_flag)$/, 'write `bool`'],
  [/^(pthread_mutex_t|pthread_spinlock_t|mtx_t|mutex|lock_t)$/, 'a lock is a `thread_t`'],
  [/^(const|auto|var|let)$/, 'name the type, as in `int x = 4;` or `const int N = 4;`'],
  [/^ghost$/, 'declare a ghost as `ghost int x;`, and assign it with a plain `x = e;`'],
  [/^goto$/, 'there is no `goto`: use a loop with `break` and `continue`, or a tail call'],
];

const COLLECTIONS = ['seq', 'set', 'map'] as const;

export const isCollection = ({ kind }: Type): boolean => COLLECTIONS.some((name) => name === kind);

export function collectionType({ name, pointer }: tree.TypeName): Type | undefined {
  const kind = COLLECTIONS.find((known) => known === name);
  return kind && !pointer ? { kind } : undefined;
}

export function resolveType(written: tree.TypeName, structs: Symbols['structs']): Type {
  const { name, pointer, span } = written;
  const primitive = PRIMITIVES.get(name);
  if (primitive) return primitive;
  const struct = structs.get(name);
  if (!struct) {
    if (collectionType(written))
      throw new ProgramProblem('misplaced', `a \`${name}\` is allowed only as the state of a \`spec\``, span);
    const advice = !pointer && FOREIGN_TYPES.find(([pattern]) => pattern.test(name))?.[1];
    if (advice) throw new ProgramProblem('unknown-name', `unknown type \`${name}\`; ${advice}`, span);
    const known = pointer ? structs.keys() : [...PRIMITIVES.keys(), ...structs.keys(), ...KEYWORDS_BEFORE_NAMES];
    throw unknownName(pointer ? 'struct' : 'type', { text: name, span }, known);
  }
  if (!pointer)
    throw new ProgramProblem('type-mismatch', `a struct is used only through a pointer: write \`${name}*\``, span);
  return { kind: 'pointer', struct };
}

/** The type of one name of a declaration, which its brackets may make an array. */
export function declaredType(
  { type, modifier }: tree.Variables,
  { length, initial, elements }: tree.Declarator,
  context: Context,
): Type {
  const element = resolveType(type, context.symbols.structs);
  if (!length && elements)
    throw new ProgramProblem('type-mismatch', 'only an array starts with `{ ... }`', elements.span);
  if (!length) return element;
  if (initial) throw new ProgramProblem('type-mismatch', 'an array starts with a list, such as `{ 0 }`', initial.span);
  if (modifier === 'ghost' && elements)
    throw new ProgramProblem(
      'misplaced',
      'a ghost array starts with 0, `false`, `NULL` or `UNLOCKED` everywhere',
      elements.span,
    );
  if (length.size) return { kind: 'array', element, length: checkLength(length.size, context) };
  if (modifier === 'ghost') return { kind: 'array', element };
  if (elements?.values.length) return { kind: 'array', element, length: elements.values.length };
  throw new ProgramProblem(
    'type-mismatch',
    'an array needs a length, unless it is a ghost or a parameter',
    length.span,
  );
}

function checkLength(size: tree.Expression, context: Context): number {
  const length = checkNumber(size, 'the length of an array', context);
  if (length < 1n)
    throw new ProgramProblem('type-mismatch', `an array needs a positive length, not ${length}`, size.span);
  if (length <= MAX_ARRAY_LENGTH) return Number(length);
  const limit = `${MAX_ARRAY_LENGTH.toLocaleString('en-US')} elements`;
  throw new ProgramProblem('too-large', `this array is longer than the limit of ${limit}`, size.span);
}

export function resolveParameters(parameters: readonly tree.Parameter[], context: Context): Variable[] {
  const names = new Namespace();
  return parameters.map(({ name, type: written, length }) => {
    names.claim(name);
    const element = resolveType(written, context.symbols.structs);
    const size = length?.size && { length: checkLength(length.size, context) };
    return { name: name.text, type: length ? { kind: 'array', element, ...size } : element, temporary: false };
  });
}

export function resolveField(struct: Struct, name: tree.Name): Field {
  const field = struct.fields.find((candidate) => candidate.name === name.text);
  if (field) return field;
  const hint = suggestion(name.text, [...struct.fields.map((known) => known.name), '_flow']);
  throw new ProgramProblem('unknown-name', `\`${struct.name}\` has no field \`${name.text}\`${hint}`, name.span);
}
