// Which functions are operations: those that threads may call.
import { START_OF_FILE } from '../../syntax/problem.js';
import type { CallGraph } from '../check/call-graph.js';
import type { Signature } from '../check/checked.js';
import { INITIALIZER } from '../check/functions.js';
import { suggestion } from '../check/suggest.js';
import type { Symbols } from '../check/symbols.js';
import type { Type } from '../declarations.js';
import { printType } from '../print.js';
import { ProgramProblem, type Report } from '../problem.js';
import type { SetRole } from '../program.js';

const SET_OPERATIONS: ReadonlyMap<string, SetRole> = new Map([
  ['contains', 'contains'],
  ['add', 'add'],
  ['insert', 'add'],
  ['remove', 'remove'],
  ['delete', 'remove'],
]);

export function setRoleOf(name: string): SetRole | undefined {
  return name.startsWith('maintenance') ? 'maintenance' : SET_OPERATIONS.get(name);
}

export function findOperations(symbols: Symbols, calls: CallGraph, report: Report): Signature[] {
  const specified = symbols.spec?.items.flatMap((item) => (item.kind === 'function' ? [item.name.text] : []));
  for (const signature of specified ? [] : symbols.functions.values()) {
    const { name, declaration } = signature;
    if (declaration.inline && setRoleOf(name) && !calls.isCalled(signature)) {
      report.warn(
        'unused-operation',
        `\`${name}\` is \`inline\`, so it is no operation and nothing is proved about it`,
        declaration.name.span,
      );
    }
  }
  const operations = [...symbols.functions.values()]
    .filter(({ name, declaration }) => name !== INITIALIZER && !declaration.inline)
    .filter((signature) =>
      report.attempt(() =>
        specified ? isUserOperation(signature, specified, calls) : isSetOperation(signature, calls),
      ),
    );
  report.attempt(() => {
    if (operations.length > 0 || report.failed) return;
    const needed = specified
      ? 'its `spec` declares none'
      : 'a set has `contains`, `add` or `remove`; anything else needs a `spec` block';
    if (!specified?.length)
      throw new ProgramProblem(
        'bad-operation',
        `the program has no operation: ${needed}`,
        symbols.spec?.span ?? START_OF_FILE,
      );
  });
  return operations;
}

function isSetOperation(signature: Signature, calls: CallGraph): boolean {
  const { name } = signature;
  const role = setRoleOf(name);
  if (!role) {
    if (calls.isCalled(signature)) return false;
    const hint =
      suggestion(name, [...SET_OPERATIONS.keys(), 'maintenance', INITIALIZER]) ||
      '; mark it `inline` if it is a helper, or write a `spec` block';
    throw badOperation(`\`${name}\` is no operation of a set and is never called${hint}`, signature);
  }
  const expected = role === 'maintenance' ? `void ${name}()` : `bool ${name}(int)`;
  if (printSignature(signature) !== expected) throw badOperation(`expected the signature \`${expected}\``, signature);
  return true;
}

function isUserOperation(signature: Signature, specified: readonly string[], calls: CallGraph): boolean {
  const { name, parameters, results } = signature;
  if (!specified.includes(name)) {
    if (calls.isCalled(signature) && setRoleOf(name) !== 'maintenance') return false;
    if (results.length > 0) {
      throw badOperation(
        `\`${name}\` returns a value but is not in the \`spec\`${suggestion(name, specified) || '; add it there, or mark it `inline`'}`,
        signature,
      );
    }
  }
  if (![...parameters.map(({ type }) => type), ...results].every(isScalar)) {
    throw badOperation('an operation takes and returns only `int` and `bool`', signature);
  }
  return true;
}

export function isScalar({ kind }: Type): boolean {
  return kind === 'int' || kind === 'bool';
}

/** Without the names of its parameters. */
export function printSignature({ name, parameters, results }: Signature): string {
  const returned = results.map(printType).join(', ');
  const result = results.length > 1 ? `<${returned}>` : returned || 'void';
  return `${result} ${name}(${parameters.map(({ type }) => printType(type)).join(', ')})`;
}

function badOperation(message: string, { declaration }: Signature): ProgramProblem {
  return new ProgramProblem('bad-operation', message, declaration.name.span);
}
