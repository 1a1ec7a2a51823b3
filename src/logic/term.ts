import { foldParts } from './walk.js';

/** `Bool`, `Int`, or the name of an uninterpreted sort. */
export type Sort = string;

/** An uninterpreted function or constant, or an abbreviation. Its name is unique within a clause. */
export interface FunctionSymbol {
  readonly name: string;
  readonly domain: readonly Sort[];
  readonly sort: Sort;
  readonly definition?: { readonly parameters: readonly Term[]; readonly body: Term };
}

export type Operator = 'not' | 'and' | 'or' | '=>' | 'ite' | '=' | '<' | '<=' | '+' | '-' | '*' | 'c-div' | 'c-mod';

type Shape =
  | { readonly kind: 'literal'; readonly value: boolean | bigint }
  /** A parameter of a definition. */
  | { readonly kind: 'bound'; readonly name: string }
  | { readonly kind: 'apply'; readonly symbol: FunctionSymbol }
  | { readonly kind: 'operator'; readonly operator: Operator };

/** A quantifier-free term. Equal terms are the same object, except for large integer literals. */
export type Term = Shape & { readonly id: number; readonly sort: Sort; readonly args: readonly Term[] };

interface Owner {
  readonly id: number;
  interned?: Map<string, Term>;
}

let lastId = 0;

function make(shape: Shape, sort: Sort, args: readonly Term[] = []): Term {
  return Object.assign(shape, { id: ++lastId, sort, args });
}

// A term is remembered by its youngest part, so that it is collected along with its system.
function intern(tag: string, first: Owner, shape: Shape, sort: Sort, args: readonly Term[]): Term {
  let owner = first;
  let key = tag;
  for (const arg of args) {
    key += `,${arg.id}`;
    if (arg.id > owner.id) owner = arg;
  }
  const table = (owner.interned ??= new Map<string, Term>());
  let term = table.get(key);
  if (!term) table.set(key, (term = make(shape, sort, args)));
  return term;
}

function operation(operator: Operator, sort: Sort, args: readonly Term[]): Term {
  return intern(operator, args[0]!, { kind: 'operator', operator }, sort, args);
}

export const TRUE = make({ kind: 'literal', value: true }, 'Bool');
export const FALSE = make({ kind: 'literal', value: false }, 'Bool');
export const bool = (value: boolean): Term => (value ? TRUE : FALSE);

const SMALL = 256;
const smallIntegers = Array.from({ length: 2 * SMALL }, (_, index) =>
  make({ kind: 'literal', value: BigInt(index - SMALL) }, 'Int'),
);

export function int(value: bigint | number): Term {
  return smallIntegers[Number(value) + SMALL] ?? make({ kind: 'literal', value: BigInt(value) }, 'Int');
}

export const bound = (name: string, sort: Sort): Term => make({ kind: 'bound', name }, sort);

export function declareSymbol(name: string, domain: readonly Sort[], sort: Sort): FunctionSymbol {
  const symbol: FunctionSymbol & Owner = { id: ++lastId, name, domain, sort };
  return symbol;
}

export function defineSymbol(name: string, parameters: readonly Term[], body: Term): FunctionSymbol {
  const domain = parameters.map((parameter) => parameter.sort);
  return Object.assign(declareSymbol(name, domain, body.sort), { definition: { parameters, body } });
}

export function apply(symbol: FunctionSymbol, args: readonly Term[] = []): Term {
  if (args.length !== symbol.domain.length || args.some((arg, index) => arg.sort !== symbol.domain[index]))
    throw new Error(`ill-sorted application of ${symbol.name}`);
  const owner = symbol as FunctionSymbol & Owner;
  return intern(String(owner.id), owner, { kind: 'apply', symbol }, symbol.sort, args);
}

export const constant = (name: string, sort: Sort): Term => apply(declareSymbol(name, [], sort));

export const isOperator = (term: Term, operator: Operator): boolean =>
  term.kind === 'operator' && term.operator === operator;

export function not(term: Term): Term {
  if (term.kind === 'literal') return bool(!term.value);
  return isOperator(term, 'not') ? term.args[0]! : operation('not', 'Bool', [term]);
}

function connect(operator: 'and' | 'or', neutral: Term, terms: readonly Term[]): Term {
  const kept = new Set<Term>();
  for (const term of terms) {
    if (term.kind !== 'literal') kept.add(term);
    else if (term !== neutral) return term;
  }
  const args = [...kept];
  if (args.some((arg) => isOperator(arg, 'not') && kept.has(arg.args[0]!))) return not(neutral);
  return args.length > 1 ? operation(operator, 'Bool', args) : (args[0] ?? neutral);
}

export const and = (...terms: readonly Term[]): Term => connect('and', TRUE, terms);
export const or = (...terms: readonly Term[]): Term => connect('or', FALSE, terms);

export function implies(premise: Term, conclusion: Term): Term {
  if (premise === conclusion) return TRUE;
  if (premise.kind === 'literal' || conclusion.kind === 'literal') return or(not(premise), conclusion);
  return operation('=>', 'Bool', [premise, conclusion]);
}

export function ite(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  if (condition === TRUE || whenTrue === whenFalse) return whenTrue;
  if (condition === FALSE) return whenFalse;
  if (whenTrue === TRUE) return or(condition, whenFalse);
  if (whenTrue === FALSE) return and(not(condition), whenFalse);
  if (whenFalse === TRUE) return implies(condition, whenTrue);
  if (whenFalse === FALSE) return and(condition, whenTrue);
  return operation('ite', whenTrue.sort, [condition, whenTrue, whenFalse]);
}

export function equal(left: Term, right: Term): Term {
  if (left.sort !== right.sort) throw new Error(`cannot compare ${left.sort} with ${right.sort}`);
  if (left === right) return TRUE;
  if (left.kind === 'literal' && right.kind === 'literal') return bool(left.value === right.value);
  if (left.sort === 'Bool' && left.kind === 'literal') return left.value ? right : not(right);
  if (left.sort === 'Bool' && right.kind === 'literal') return right.value ? left : not(left);
  return operation('=', 'Bool', [left, right]);
}

export const distinct = (left: Term, right: Term): Term => not(equal(left, right));

export function less(left: Term, right: Term): Term {
  if (left.kind === 'literal' && right.kind === 'literal') return bool(left.value < right.value);
  return left === right ? FALSE : operation('<', 'Bool', [left, right]);
}

export function atMost(left: Term, right: Term): Term {
  if (left.kind === 'literal' && right.kind === 'literal') return bool(left.value <= right.value);
  return left === right ? TRUE : operation('<=', 'Bool', [left, right]);
}

function arithmetic(operator: Operator, fold: (left: bigint, right: bigint) => bigint) {
  return (left: Term, right: Term): Term =>
    left.kind === 'literal' && right.kind === 'literal'
      ? int(fold(BigInt(left.value), BigInt(right.value)))
      : operation(operator, 'Int', [left, right]);
}

const sum = arithmetic('+', (left, right) => left + right);

export function plus(left: Term, right: Term): Term {
  const [base, offset] = isOperator(left, '+') ? left.args : [];
  return offset?.kind === 'literal' && right.kind === 'literal' ? sum(base!, sum(offset, right)) : sum(left, right);
}

export const minus = arithmetic('-', (left, right) => left - right);
export const times = arithmetic('*', (left, right) => left * right);

function division(operator: Operator, fold: (left: bigint, right: bigint) => bigint) {
  return (dividend: Term, divisor: Term | bigint | number): Term => {
    const literal = typeof divisor === 'object' ? divisor : int(divisor);
    if (literal.kind !== 'literal' || BigInt(literal.value) <= 0n)
      throw new Error('a divisor must be a positive literal');
    return arithmetic(operator, fold)(dividend, literal);
  };
}

/** Rounds towards zero, as in C. The divisor is a positive literal. */
export const quotient = division('c-div', (left, right) => left / right);
/** Has the sign of the dividend, as in C. The divisor is a positive literal. */
export const remainder = division('c-mod', (left, right) => left % right);

const BINARY = {
  '=>': implies,
  '=': equal,
  '<': less,
  '<=': atMost,
  '+': plus,
  '-': minus,
  '*': times,
  'c-div': quotient,
  'c-mod': remainder,
};

export const argumentsOf = (term: Term): readonly Term[] => term.args;

/** The same function or operator on other arguments, simplified. */
export function withArguments(term: Term, args: readonly Term[]): Term {
  if (args.every((arg, index) => arg === term.args[index])) return term;
  if (term.kind === 'apply') return apply(term.symbol, args);
  if (term.kind !== 'operator') return term;
  const [first, second, third] = args as readonly [Term, Term, Term];
  switch (term.operator) {
    case 'not':
      return not(first);
    case 'and':
      return connect('and', TRUE, args);
    case 'or':
      return connect('or', FALSE, args);
    case 'ite':
      return ite(first, second, third);
    default:
      return BINARY[term.operator](first, second);
  }
}

/** Replaces each of `from` by its partner in `to`. The function that it returns shares its work between calls. */
export function substitution(from: readonly Term[], to: readonly Term[]): (term: Term) => Term {
  const done = new Map(from.map((term, index) => [term, to[index]!]));
  return (term) => foldParts(term, done, argumentsOf, withArguments);
}
