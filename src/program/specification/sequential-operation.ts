// One operation of the `spec` block: its `requires` and `await`, and its body in closed form.
import type * as tree from '../../syntax/tree.js';
import { walk, type TreeNode } from '../../syntax/walk.js';
import { use, when } from '../builders.js';
import { checkBody } from '../check/bodies.js';
import { argumentOf } from '../check/calls.js';
import type { Signature } from '../check/checked.js';
import { Scope, type Context } from '../check/scope.js';
import { checkValue } from '../check/values.js';
import { BOOL, type StateVariable, type Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { ProgramProblem } from '../problem.js';
import type { SequentialOperation } from '../program.js';
import { someSubexpression } from '../traversal.js';
import { ClosedForms } from './closed-form.js';
import { ALWAYS, both, DEFINED, SymbolicValues } from './symbolic-values.js';

/** Inside the block a state variable is checked as a local. */
export type StateLocals = ReadonlyMap<Variable, StateVariable>;

export const CONDITIONS = ['requires', 'await'];

export function closeOperation(
  signature: Signature,
  implementation: Signature,
  locals: StateLocals,
  context: Context,
): SequentialOperation {
  const { declaration } = signature;
  const before = new Map<Variable, Expression>([[DEFINED, ALWAYS]]);
  for (const [local, variable] of locals) before.set(local, { kind: 'state', variable });
  signature.parameters.forEach((parameter, index) =>
    before.set(parameter, use(implementation.parameters[index] ?? parameter)),
  );

  const values = new SymbolicValues();
  const { conditions, statements } = splitConditions(declaration.body);
  const inner = { ...context, scope: Scope.of(declaration.parameters, signature.parameters, context.scope) };
  let [requires, awaits, defined] = [ALWAYS, ALWAYS, ALWAYS];
  const onceAwaited = (formula: Expression = ALWAYS): Expression =>
    formula === ALWAYS || awaits === ALWAYS ? formula : when(awaits, formula);
  for (const call of conditions) {
    const argument = argumentOf(call, 0, 1);
    rejectIn(argument, `\`${call.callee.text}\``, isChoiceOrPop);
    const store = new Map(before);
    const condition = values.evaluate(checkValue(argument, BOOL, inner), store);
    defined = both(defined, onceAwaited(store.get(DEFINED)));
    if (call.callee.text === 'await') awaits = both(awaits, condition);
    else if (someSubexpression(condition, ({ kind }) => kind === 'state'))
      throw new ProgramProblem(
        'bad-spec',
        '`requires` speaks only of the parameters; to wait for a state, use `await`',
        argument.span,
      );
    else requires = both(requires, condition);
  }

  const body = checkBody(
    { ...signature, declaration: { ...declaration, body: { ...declaration.body, statements } } },
    context,
  );
  const { store, results } = new ClosedForms(values).run(body.statement, before);
  defined = both(defined, onceAwaited(store.get(DEFINED)));
  const updates = new Map<StateVariable, Expression>();
  for (const [local, variable] of locals) {
    const after = store.get(local);
    if (after && after !== before.get(local)) updates.set(variable, after);
  }
  const keys = implementation.parameters.filter((parameter) => values.keys.has(parameter));
  return {
    updates,
    results,
    span: declaration.span,
    ...(requires !== ALWAYS && { requires }),
    ...(awaits !== ALWAYS && { awaits }),
    ...(defined !== ALWAYS && { defined }),
    ...(keys.length > 0 && { keys }),
    ...(values.choices.length > 0 && { choices: values.choices }),
    ...(declaration.role && { role: declaration.role.text }),
  };
}

/** The leading calls of `requires` and `await`, and the statements after them. */
function splitConditions({ statements }: tree.Block): {
  conditions: tree.Call[];
  statements: readonly tree.Statement[];
} {
  const conditions: tree.Call[] = [];
  for (const statement of statements) {
    if (statement.kind !== 'evaluate' || !isCondition(statement.call)) break;
    conditions.push(statement.call);
  }
  const rest = statements.slice(conditions.length);
  for (const statement of rest) rejectIn(statement, 'the middle of an operation, only at its start', isCondition);
  return { conditions, statements: rest };
}

const isCondition = (node: TreeNode): node is tree.Call =>
  node.kind === 'call' && CONDITIONS.includes(node.callee.text);

function isChoiceOrPop(node: TreeNode): boolean {
  return node.kind === 'call'
    ? node.callee.text !== 'hash'
    : node.kind === 'method' && node.callee.text.startsWith('pop');
}

/** Refuses the calls that pass the test. */
export function rejectIn(root: TreeNode, where: string, test: (node: TreeNode) => boolean): void {
  walk(root, (node) => {
    if ('callee' in node && test(node))
      throw new ProgramProblem('bad-spec', `\`${node.callee.text}\` is not allowed in ${where}`, node.span);
  });
}
