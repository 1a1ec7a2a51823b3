import type { PlainSystem } from './chc.js';
import type { Relation, Solution } from './horn.js';
import { parseSExpressions, type SExpression } from './sexpr.js';
import { printName } from './smtlib.js';
import {
  and,
  atMost,
  distinct,
  equal,
  FALSE,
  implies,
  int,
  isOperator,
  ite,
  less,
  minus,
  not,
  or,
  plus,
  type Sort,
  type Term,
  times,
  TRUE,
} from './term.js';

function giveUp(): never {
  throw new Error('not a term of ours');
}

type Scope = ReadonlyMap<string, Term>;
type Binary = (left: Term, right: Term) => Term;

const listOf = (expression?: SExpression): readonly SExpression[] =>
  typeof expression === 'object' ? expression : giveUp();
const atomOf = (expression?: SExpression): string => (typeof expression === 'string' ? expression : giveUp());
const ofSort = (sort: Sort, args: readonly Term[]): readonly Term[] =>
  args.every((arg) => arg.sort === sort) ? args : giveUp();

const COMPARISONS = new Map<string, Binary>([
  ['<', less],
  ['<=', atMost],
  ['>', (left, right) => less(right, left)],
  ['>=', (left, right) => atMost(right, left)],
]);
const linearTimes: Binary = (left, right) =>
  left.kind === 'literal' || right.kind === 'literal' ? times(left, right) : giveUp();
const ARITHMETIC = new Map<string, Binary>([
  ['+', plus],
  ['-', minus],
  ['*', linearTimes],
]);

function operate(operator: string, args: readonly Term[]): Term {
  const [first = giveUp(), second, third] = args;
  const arithmetic = ARITHMETIC.get(operator);
  if (arithmetic) {
    const operands = operator === '-' && !second ? [int(0), first] : args;
    return ofSort('Int', operands).reduce((left, right) => arithmetic(left, right));
  }
  if (operator === 'and') return and(...ofSort('Bool', args));
  if (operator === 'or') return or(...ofSort('Bool', args));
  if (operator === 'not' && first.sort === 'Bool' && !second) return not(first);
  if (!second) giveUp();
  if (operator === 'ite' && first.sort === 'Bool' && second.sort === third?.sort) return ite(first, second, third);
  if (third || first.sort !== second.sort) giveUp();
  if (operator === '=') return equal(first, second);
  if (operator === 'distinct') return distinct(first, second);
  if (operator === '=>' && first.sort === 'Bool') return implies(first, second);
  const compare = COMPARISONS.get(operator);
  return compare && first.sort === 'Int' ? compare(first, second) : giveUp();
}

function readTerm(expression: SExpression | undefined, scope: Scope): Term {
  if (typeof expression === 'string') {
    if (expression === 'true' || expression === 'false') return expression === 'true' ? TRUE : FALSE;
    return scope.get(expression) ?? (/^\d+$/.test(expression) ? int(BigInt(expression)) : giveUp());
  }
  const [head, ...operands] = listOf(expression);
  if (head === 'forall' || head === 'exists') giveUp();
  if (head === 'let') {
    const bindings = listOf(operands[0]).map(listOf);
    const values = bindings.map(([name, value]) => [atomOf(name), readTerm(value, scope)] as const);
    return readTerm(operands[1], new Map([...scope, ...values]));
  }
  const args = operands.map((operand) => readTerm(operand, scope));
  return operate(atomOf(head), args);
}

function readDefinition(definition: readonly SExpression[], relation: Relation, isGuarded: boolean): readonly Term[] {
  const [, , parameters, , body] = definition;
  const names = listOf(parameters).map((parameter) => atomOf(listOf(parameter)[0]));
  const values = isGuarded ? [...relation.parameters, TRUE] : relation.parameters;
  if (names.length !== values.length) giveUp();
  const formula = readTerm(body, new Map(names.map((name, index) => [name, values[index]!])));
  if (formula.sort !== 'Bool') giveUp();
  return isOperator(formula, 'and') ? formula.args : formula === TRUE ? [] : [formula];
}

/**
 * Reads a Horn solver's reply to `get-model` as a solution of the original system. It gives up on quantifiers,
 * division, arithmetic on what were uninterpreted sorts, and anything else that is not a term of ours.
 */
export function readModel(reply: string, { predicates }: PlainSystem): Solution | undefined {
  try {
    const entries = listOf(parseSExpressions(reply)[0]).filter((entry) => entry[0] === 'define-fun');
    const definitions = new Map(entries.map((entry) => [printName(atomOf(entry[1])), listOf(entry)]));
    return new Map(
      [...predicates].map(([relation, { symbol, guard }]) => {
        const definition = definitions.get(printName(symbol.name)) ?? giveUp();
        return [relation, readDefinition(definition, relation, guard !== undefined)];
      }),
    );
  } catch {
    return undefined;
  }
}
