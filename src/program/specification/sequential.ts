// The `spec` block.
import type * as tree from '../../syntax/tree.js';
import { walk, type TreeNode } from '../../syntax/walk.js';
import { checkBody } from '../check/bodies.js';
import type { Signature } from '../check/checked.js';
import { Scope, SEQUENTIAL, type Context } from '../check/scope.js';
import { suggestion } from '../check/suggest.js';
import { collectFunctions, declarationsOf, type Symbols } from '../check/symbols.js';
import { checkValue } from '../check/values.js';
import type { StateVariable, Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { ProgramProblem, type Report } from '../problem.js';
import type { SequentialOperation, UserSpecification } from '../program.js';
import { ClosedForms, MAX_SPEC_SIZE } from './closed-form.js';
import { printSignature } from './operations.js';

export interface Sequential {
  readonly state: UserSpecification['state'];
  /** By the function that implements it. */
  readonly operations: ReadonlyMap<Signature, SequentialOperation>;
}

/** Inside the block a state variable is checked as a local. */
type StateLocals = ReadonlyMap<Variable, StateVariable>;

const CONCURRENT_STATEMENTS: ReadonlySet<TreeNode['kind']> = new Set([
  ...(['while', 'do', 'loop', 'choose', 'atomic', 'stub', 'lock', 'unlock'] as const),
  ...(['assert', 'assume', 'assertFlow', 'assumeFlow'] as const),
]);

export function checkSequential(spec: tree.SpecDeclaration, symbols: Symbols, report: Report): Sequential {
  const operations = new Map<Signature, SequentialOperation>();
  const context: Context = { symbols: { ...symbols, state: new Map() }, scope: new Scope(), setting: SEQUENTIAL };
  const checked = report.attempt(() => {
    rejectConcurrency(spec);
    return checkState(spec, symbols, context);
  });
  if (!checked) return { state: [], operations };
  for (const signature of collectFunctions(declarationsOf(spec.items, 'function'), symbols.structs, report).values()) {
    report.attempt(() => {
      const implementation = implementationOf(signature, symbols);
      operations.set(implementation, closeOperation(signature, implementation, checked.locals, context));
    });
  }
  return { state: checked.state, operations };
}

function rejectConcurrency(spec: tree.SpecDeclaration): void {
  let size = 0;
  walk(spec, (node) => {
    size += node.kind === 'variables' ? node.declarators.length : 1;
    if (size > MAX_SPEC_SIZE) {
      const limit = `${MAX_SPEC_SIZE.toLocaleString('en-US')} statements and expressions`;
      throw new ProgramProblem('too-large', `the \`spec\` block is larger than the limit of ${limit}`, node.span);
    }
    if (node.kind === 'call' || CONCURRENT_STATEMENTS.has(node.kind)) {
      const message =
        'a `spec` is deterministic and has no loops or calls: use only variables, assignments, `if` and `return`';
      throw new ProgramProblem('bad-spec', message, node.span);
    }
    if (node.kind === 'variables' && (node.type.pointer || node.type.name === 'thread_t')) {
      throw new ProgramProblem('bad-spec', 'a `spec` has only `int` and `bool` variables', node.type.span);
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
  const forms = new ClosedForms();
  const state = declarationsOf(spec.items, 'variables')
    .flatMap((group) => group.declarators)
    .map(({ name, initial: written }) => {
      const variable = symbols.state.get(name.text);
      if (!variable || !written)
        throw new ProgramProblem('bad-spec', `the state variable \`${name.text}\` needs an initial value`, name.span);
      const initial = forms.evaluate(checkValue(written, variable.type, context), initials);
      const local = { ...variable, temporary: false };
      context.scope.declare(name, local);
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

function closeOperation(
  signature: Signature,
  implementation: Signature,
  locals: StateLocals,
  context: Context,
): SequentialOperation {
  const before = new Map<Variable, Expression>();
  for (const [local, variable] of locals) before.set(local, { kind: 'state', variable });
  signature.parameters.forEach((parameter, index) => {
    before.set(parameter, { kind: 'variable', variable: implementation.parameters[index] ?? parameter });
  });
  const { store, results } = new ClosedForms().run(checkBody(signature, context).statement, before);
  const updates = new Map<StateVariable, Expression>();
  for (const [local, variable] of locals) {
    const after = store.get(local);
    if (after && after !== before.get(local)) updates.set(variable, after);
  }
  return { updates, results, span: signature.declaration.span };
}
