// The `spec` block.
import type * as tree from '../../syntax/tree.js';
import { walk, type TreeNode } from '../../syntax/walk.js';
import type { Signature } from '../check/checked.js';
import { Scope, SEQUENTIAL, type Context } from '../check/scope.js';
import { suggestion } from '../check/suggest.js';
import { collectFunctions, declarationsOf, variablesIn, type Symbols } from '../check/symbols.js';
import { isCollection } from '../check/types.js';
import { checkValue } from '../check/values.js';
import type { StateVariable, Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { ProgramProblem, type Report } from '../problem.js';
import type { SequentialOperation, UserSpecification } from '../program.js';
import { printSignature } from './signatures.js';
import { closeOperation, CONDITIONS, rejectIn, type StateLocals } from './sequential-operation.js';
import { MAX_SPEC_SIZE, SymbolicValues } from './symbolic-values.js';

export interface Sequential {
  readonly state: UserSpecification['state'];
  /** By the function that implements it. */
  readonly operations: ReadonlyMap<Signature, SequentialOperation>;
}

const CONCURRENT_STATEMENTS: ReadonlySet<TreeNode['kind']> = new Set([
  ...(['while', 'do', 'loop', 'for', 'choose', 'atomic', 'stub', 'lock', 'unlock'] as const),
  ...(['assert', 'assume', 'assertFlow', 'assumeFlow', 'ghost', 'effect'] as const),
]);

const BUILT_INS = ['nondet', 'hash'];

export function checkSequential(spec: tree.SpecDeclaration, symbols: Symbols, report: Report): Sequential {
  const operations = new Map<Signature, SequentialOperation>();
  const context: Context = { symbols: { ...symbols, state: new Map() }, scope: new Scope(), setting: SEQUENTIAL };
  const checked = report.attempt(() => {
    rejectConcurrency(spec, symbols);
    return checkState(spec, symbols, context);
  });
  if (!checked) return { state: [], operations };
  for (const signature of collectFunctions(declarationsOf(spec.items, 'function'), context, report).values()) {
    report.attempt(() => {
      const implementation = implementationOf(signature, symbols);
      operations.set(implementation, closeOperation(signature, implementation, checked.locals, context));
    });
  }
  return { state: checked.state, operations };
}

function rejectConcurrency(spec: tree.SpecDeclaration, { functions }: Symbols): void {
  let size = 0;
  walk(spec, (node) => {
    size += node.kind === 'variables' ? node.declarators.length : 1;
    if (size > MAX_SPEC_SIZE) {
      const limit = `${MAX_SPEC_SIZE.toLocaleString('en-US')} statements and expressions`;
      throw new ProgramProblem('too-large', `the \`spec\` block is larger than the limit of ${limit}`, node.span);
    }
    const callee = node.kind === 'call' && node.callee.text;
    const isBuiltIn = callee && (CONDITIONS.includes(callee) || (BUILT_INS.includes(callee) && !functions.has(callee)));
    if ((callee && !isBuiltIn) || CONCURRENT_STATEMENTS.has(node.kind)) {
      const message = 'a `spec` has no loops or calls: use only variables, collections, assignments, `if` and `return`';
      throw new ProgramProblem('bad-spec', message, node.span);
    }
    if (
      node.kind === 'variables' &&
      (node.type.pointer ||
        node.type.name === 'thread_t' ||
        node.modifier === 'ghost' ||
        node.declarators.some(({ length, elements }) => length ?? elements))
    ) {
      throw new ProgramProblem(
        'bad-spec',
        'a `spec` has only `int` and `bool` variables, and `seq`, `set` and `map` as state',
        node.span,
      );
    }
  });
}

function checkState(
  spec: tree.SpecDeclaration,
  symbols: Symbols,
  context: Context,
): { state: Sequential['state']; locals: StateLocals } {
  const locals = new Map<Variable, StateVariable>();
  const initials = new Map<Variable, Expression>();
  const values = new SymbolicValues();
  const initialOf = (variable: StateVariable, { name, initial }: tree.Declarator): Expression => {
    if (isCollection(variable.type)) {
      if (initial)
        throw new ProgramProblem('bad-spec', `a \`${variable.type.kind}\` always starts empty`, initial.span);
      return { kind: 'collection', method: 'empty', collection: { kind: 'state', variable }, args: [] };
    }
    if (!initial)
      throw new ProgramProblem('bad-spec', `the state variable \`${name.text}\` needs an initial value`, name.span);
    rejectIn(initial, 'an initial value', (node) => node.kind === 'call' || node.kind === 'method');
    return values.evaluate(checkValue(initial, variable.type, context), initials);
  };
  const state = variablesIn(spec.items)
    .flatMap((group) => group.declarators)
    .map((declarator) => {
      const variable = symbols.state.get(declarator.name.text)!;
      const initial = initialOf(variable, declarator);
      const local = { ...variable, temporary: false };
      context.scope.declare(declarator.name, { variable: local });
      locals.set(local, variable);
      initials.set(local, initial);
      return { variable, initial };
    });
  return { state, locals };
}

function implementationOf(signature: Signature, { functions }: Symbols): Signature {
  const { name, declaration } = signature;
  const implementation = functions.get(name);
  if (!implementation || name === '__init__') {
    throw new ProgramProblem(
      'bad-spec',
      `no operation implements \`${name}\`${suggestion(name, functions.keys())}`,
      declaration.name.span,
    );
  }
  const notes = [{ message: 'it is specified here', span: declaration.name.span }];
  const { span } = implementation.declaration.name;
  if (implementation.declaration.inline) {
    throw new ProgramProblem(
      'bad-operation',
      `\`${name}\` is in the \`spec\`, so it cannot be \`inline\``,
      span,
      notes,
    );
  }
  if (printSignature(implementation) !== printSignature(signature)) {
    throw new ProgramProblem(
      'bad-operation',
      `expected the signature \`${printSignature(signature)}\`, as in the \`spec\``,
      span,
      notes,
    );
  }
  return implementation;
}
