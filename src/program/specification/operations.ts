// Which functions are operations: those that threads may call.
import { START_OF_FILE } from '../../syntax/problem.js';
import type { CallGraph } from '../check/call-graph.js';
import type { Signature } from '../check/checked.js';
import { INITIALIZER } from '../check/functions.js';
import { suggestion } from '../check/suggest.js';
import type { Symbols } from '../check/symbols.js';
import type { Type } from '../declarations.js';
import { ProgramProblem, type Report } from '../problem.js';
import { defaultOperationNames, specToWrite } from './defaults.js';
import { printSignature, SET_OPERATIONS, setRoleOf } from './signatures.js';

export function findOperations(symbols: Symbols, calls: CallGraph, report: Report): Signature[] {
  const specified = symbols.spec?.items.flatMap((item) => (item.kind === 'function' ? [item.name.text] : []));
  const operations = [...symbols.functions.values()]
    .filter(({ name, declaration }) => name !== INITIALIZER && !declaration.inline)
    .filter((signature) =>
      report.attempt(() =>
        specified ? isUserOperation(signature, specified, calls) : isSetOperation(signature, symbols, calls),
      ),
    );
  report.attempt(() => {
    if (operations.length > 0 || report.failed) return;
    const needed = specified
      ? 'its `spec` declares none'
      : 'name them as in a set (`contains`, `add`, `remove`), a stack (`push`, `pop`), a queue (`enqueue`, `dequeue`) or a map (`get`, `put`, `remove`), or write a `spec` block';
    if (!specified?.length)
      throw new ProgramProblem(
        'bad-operation',
        `the program has no operation: ${needed}`,
        symbols.spec?.span ?? START_OF_FILE,
      );
  });
  if (!report.failed) warnOfUnused(symbols, operations, calls, report);
  return operations;
}

/** Of the functions that never run, those that the user may take for operations. */
function warnOfUnused(symbols: Symbols, operations: readonly Signature[], calls: CallGraph, report: Report): void {
  const { functions, spec, chosen } = symbols;
  const used = calls.reachableFrom([...operations, functions.get(INITIALIZER) ?? []].flat());
  for (const signature of functions.values()) {
    const { name, declaration } = signature;
    const isNamedLikeOne = chosen ? defaultOperationNames(chosen).includes(name) : !spec && setRoleOf(name);
    if (used.has(signature) || (declaration.inline && !isNamedLikeOne)) continue;
    const cause = declaration.inline ? 'is `inline`' : 'is called only by functions that never run';
    const message = `\`${name}\` ${cause}, so it is no operation and nothing is proved about it`;
    report.warn('unused-operation', message, declaration.name.span);
  }
}

function isSetOperation(signature: Signature, { functions }: Symbols, calls: CallGraph): boolean {
  const { name } = signature;
  const refuse = (message: string): ProgramProblem => {
    const operations = [...functions.values()].filter(
      (other) =>
        other.name !== INITIALIZER &&
        !other.declaration.inline &&
        setRoleOf(other.name) !== 'maintenance' &&
        (setRoleOf(other.name) || !calls.isCalled(other)),
    );
    return new ProgramProblem('bad-operation', message, signature.declaration.name.span, [specToWrite(operations)]);
  };
  const role = setRoleOf(name);
  if (!role) {
    if (calls.isCalled(signature)) return false;
    const hint = suggestion(name, [...SET_OPERATIONS.keys(), ...defaultOperationNames(), 'maintenance', INITIALIZER]);
    throw refuse(`\`${name}\` is no operation of a set, stack, queue or map, and is never called${hint}`);
  }
  const expected = role === 'maintenance' ? `void ${name}()` : `bool ${name}(int)`;
  if (printSignature(signature) !== expected) throw refuse(`expected the signature \`${expected}\``);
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

function badOperation(message: string, { declaration }: Signature): ProgramProblem {
  return new ProgramProblem('bad-operation', message, declaration.name.span);
}
