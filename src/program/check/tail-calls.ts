import type * as tree from '../../syntax/tree.js';

/** The calls after which the function has nothing left to do, not even to end an `atomic` step. */
export function tailCallsOf({ body, results }: tree.FunctionDeclaration): Set<tree.Call> {
  const calls = new Set<tree.Call>();

  const returned = (value: tree.Operands): void => {
    if (value.kind === 'call') calls.add(value);
    if (value.kind === 'group') returned(value.inner);
    if (value.kind === 'conditional') [value.whenTrue, value.whenFalse].forEach(returned);
    if (value.kind === 'binary' && ['&&', '||', '==>'].includes(value.operator)) returned(value.right);
  };

  const visit = (statement: tree.Statement, isLast: boolean): void => {
    switch (statement.kind) {
      case 'return':
        return statement.value && returned(statement.value);
      case 'evaluate':
        return isLast ? returned(statement.call) : undefined;
      case 'block':
        return statement.statements.forEach((part, index) => {
          const next = statement.statements[index + 1];
          visit(part, next ? next.kind === 'return' && !next.value : isLast);
        });
      case 'if':
        visit(statement.whenTrue, isLast);
        return statement.whenFalse && visit(statement.whenFalse, isLast);
      case 'choose':
        return statement.alternatives.forEach((alternative) => visit(alternative, isLast));
      case 'while':
      case 'do':
      case 'for':
      case 'loop':
        return visit(statement.body, false);
    }
  };

  visit(body, results.length === 0);
  return calls;
}
