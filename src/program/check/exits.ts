import type { Statement, Value } from './checked.js';

/** The ways in which control may leave a statement, other than by `return`. */
export interface Exits {
  readonly completes: boolean;
  readonly breaks?: boolean;
  readonly continues?: boolean;
}

export function exitsOf(statement: Statement): Exits {
  switch (statement.kind) {
    case 'return':
      return { completes: false };
    case 'break':
      return { completes: false, breaks: true };
    case 'continue':
      return { completes: false, continues: true };
    case 'block': {
      let exits: Exits = { completes: true };
      for (const part of statement.statements) {
        if (exits.completes) exits = either({ ...exits, completes: false }, exitsOf(part));
      }
      return exits;
    }
    case 'if':
      return either(
        exitsOf(statement.whenTrue),
        statement.whenFalse ? exitsOf(statement.whenFalse) : { completes: true },
      );
    case 'choose':
      return statement.alternatives.map(exitsOf).reduce(either);
    case 'atomic':
      return exitsOf(statement.body);
    case 'loop': {
      const { completes, breaks = false, continues = false } = exitsOf(statement.body);
      return {
        completes:
          breaks || mayFail(statement.testBefore) || ((completes || continues) && mayFail(statement.testAfter)),
      };
    }
    default:
      return { completes: true };
  }
}

function either(a: Exits, b: Exits): Exits {
  return { completes: a.completes || b.completes, breaks: a.breaks || b.breaks, continues: a.continues || b.continues };
}

function mayFail(test: Value | undefined): boolean {
  return test !== undefined && !(test.kind === 'atom' && test.expression.kind === 'bool' && test.expression.value);
}
