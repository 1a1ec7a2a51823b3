// `const` and `enum`: names for values that are known before the program runs.
import { MAX_DIGITS } from '../../syntax/limits.js';
import { START_OF_FILE } from '../../syntax/problem.js';
import type * as tree from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import { literal, truth } from '../builders.js';
import { INT, type Type } from '../declarations.js';
import type { Expression } from '../expression.js';
import { printType } from '../print.js';
import { ProgramProblem } from '../problem.js';
import type { Value } from './checked.js';
import type { Context } from './scope.js';
import { suggestion } from './suggest.js';
import { resolveType } from './types.js';
import { checkValue } from './values.js';

/** The values of `-D NAME=VALUE`, by name. */
export type Defines = Readonly<Record<string, string | number | bigint | boolean>>;

type Define = (name: tree.Name, value: Expression) => void;

export const isConstantGroup = ({ modifier }: tree.Variables): boolean => modifier === 'const' || modifier === 'enum';

/** Defines the constants in order, so each sees those before it. */
export function collectConstants(
  groups: readonly tree.Variables[],
  defines: Defines,
  context: Context,
  define: Define,
): void {
  const declared = groups.flatMap(({ declarators }) => declarators.map(({ name }) => name.text));
  const unknown = Object.keys(defines).find((name) => !declared.includes(name));
  if (unknown !== undefined) {
    const message = `\`-D ${unknown}\` names no constant of the program${suggestion(unknown, declared)}`;
    throw new ProgramProblem('unknown-name', message, groups[0]?.span ?? START_OF_FILE);
  }
  for (const group of groups) defineConstants(group, context, define, defines);
}

export function defineConstants(group: tree.Variables, context: Context, define: Define, defines: Defines = {}): void {
  const type = resolveType(group.type, context.symbols.structs);
  let next = 0n;
  for (const { name, length, initial, span } of group.declarators) {
    if (length) throw new ProgramProblem('misplaced', 'an array cannot be `const`', span);
    if (!initial && group.modifier === 'const')
      throw new ProgramProblem('misplaced', `the constant \`${name.text}\` needs a value`, span);
    const written = initial ? checkConstant(initial, type, 'the value of a constant', context) : literal(next);
    const value = Object.hasOwn(defines, name.text) ? parseDefine(name, String(defines[name.text]), type) : written;
    if (value.kind === 'int') next = value.value + 1n;
    else if (initial && group.modifier === 'enum') throw notConstant('the value of an `enum`', initial);
    if (value.kind === 'int' && String(value.value).replace('-', '').length > MAX_DIGITS)
      throw new ProgramProblem('too-large', `this number is longer than the limit of ${MAX_DIGITS} digits`, span);
    define(name, value);
  }
}

function parseDefine(name: tree.Name, text: string, type: Type): Expression {
  if (type.kind === 'int' && /^-?(?:0|[1-9]\d*)$/.test(text)) return literal(BigInt(text));
  if (type.kind === 'bool' && ['true', 'false', '1', '0'].includes(text)) return truth(text === 'true' || text === '1');
  const needed = type.kind === 'int' ? 'a decimal integer' : `a \`${printType(type)}\``;
  throw new ProgramProblem('type-mismatch', `\`-D ${name.text}\` needs ${needed}, found \`${text}\``, name.span);
}

export function findConstant(name: string, { scope, symbols }: Context): Expression | undefined {
  const local = scope.find(name);
  if (!local) return symbols.constants.get(name);
  return 'constant' in local ? local.constant : undefined;
}

export function constantOf(value: Value): Expression | undefined {
  return value.kind === 'atom' && value.expression.kind !== 'variable' ? value.expression : undefined;
}

export function checkNumber(expression: tree.Expression, what: string, context: Context): bigint {
  const value = checkConstant(expression, INT, what, context);
  if (value.kind !== 'int') throw notConstant(what, expression);
  return value.value;
}

function checkConstant(expression: tree.Expression, type: Type, what: string, context: Context): Expression {
  walk(expression, (node) => {
    if (node.kind === 'call') throw notConstant(what, node);
    if (node.kind !== 'name' || findConstant(node.text, context)) return;
    const hint = suggestion(node.text, context.symbols.constants.keys());
    const message = `${what} uses only numbers and earlier constants, and \`${node.text}\` is neither${hint}`;
    throw new ProgramProblem('not-constant', message, node.span);
  });
  const constant = constantOf(checkValue(expression, type, context));
  if (!constant) throw notConstant(what, expression);
  return constant;
}

function notConstant(what: string, { span }: tree.Expression): ProgramProblem {
  return new ProgramProblem('not-constant', `${what} must be computed from numbers and constants alone`, span);
}
