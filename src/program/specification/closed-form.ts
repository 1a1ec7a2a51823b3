// Runs the statements of a `spec` operation symbolically.
import type { Span } from '../../syntax/span.js';
import type { Statement, Values } from '../check/checked.js';
import { SEQUENTIAL } from '../check/scope.js';
import type { Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { ProgramProblem } from '../problem.js';
import type { Store, SymbolicValues } from './symbolic-values.js';

export interface Ending {
  readonly store: Store;
  readonly results: readonly Expression[];
}

/** What a statement does: it takes the first `return` whose condition holds, or else goes on with `next`. */
interface Effect {
  /** One with no condition comes last. */
  readonly returns: readonly (Ending & { readonly when?: Expression })[];
  readonly next?: Store;
}

export class ClosedForms {
  constructor(private readonly values: SymbolicValues) {}

  run(body: Statement, store: Store): Ending {
    const { returns, next = store } = this.execute(body, store);
    return returns.reduceRight<Ending>(
      (later, { when, ...ending }) => (when ? this.mergeEndings(when, ending, later, body.span) : ending),
      { store: next, results: [] },
    );
  }

  private execute(statement: Statement, store: Store): Effect {
    switch (statement.kind) {
      case 'block': {
        const returns: Effect['returns'][number][] = [];
        let next: Store | undefined = store;
        for (const part of statement.statements) {
          if (!next) break;
          const effect = this.execute(part, next);
          returns.push(...effect.returns);
          next = effect.next;
        }
        return { returns, next };
      }
      case 'declare': {
        const { variable, initial } = statement;
        const next = new Map(store);
        if (initial) next.set(variable, this.values.evaluate(initial, next));
        return { returns: [], next };
      }
      case 'assign': {
        const next = new Map(store);
        this.evaluateAll(statement.values, next).forEach((value, index) => {
          const target = statement.targets[index];
          if (target?.kind === 'variable') next.set(target.variable, value);
        });
        return { returns: [], next };
      }
      case 'discard':
      case 'return': {
        const next = new Map(store);
        const results = this.evaluateAll(statement.values, next);
        return statement.kind === 'return' ? { returns: [{ store: next, results }] } : { returns: [], next };
      }
      case 'if': {
        const next = new Map(store);
        const condition = this.values.evaluate(statement.condition, next);
        const whenTrue = this.execute(statement.whenTrue, next);
        const whenFalse = statement.whenFalse ? this.execute(statement.whenFalse, next) : { returns: [], next };
        return this.mergeEffects(condition, whenTrue, whenFalse, statement.span);
      }
      default:
        throw new Error(`A \`${statement.kind}\` in a \`spec\` got past the checker.`);
    }
  }

  private evaluateAll(values: Values, store: Map<Variable, Expression>): Expression[] {
    if (values.kind !== 'tuple')
      throw new ProgramProblem('misplaced', `a call is not allowed in ${SEQUENTIAL.name}`, values.span);
    return values.elements.map((element) => this.values.evaluate(element, store));
  }

  private mergeEffects(condition: Expression, a: Effect, b: Effect, span: Span): Effect {
    const guarded = ({ returns }: Effect, guard: Expression): Effect['returns'] =>
      returns.map(({ when, ...ending }) => ({
        ...ending,
        when: this.values.bounded(when ? { kind: 'binary', operator: '&&', left: guard, right: when } : guard, span),
      }));
    // If `a` always returns, getting past its returns already means that the condition is false.
    const otherwise = a.next ? guarded(b, { kind: 'unary', operator: '!', operand: condition }) : b.returns;
    const next = a.next && b.next ? this.values.mergeStores(condition, a.next, b.next, span) : (a.next ?? b.next);
    return { returns: [...guarded(a, condition), ...otherwise], next };
  }

  private mergeEndings(condition: Expression, a: Ending, b: Ending, span: Span): Ending {
    const results = a.results.map((result, index) =>
      this.values.select(condition, result, b.results[index] ?? result, span),
    );
    return { store: this.values.mergeStores(condition, a.store, b.store, span), results };
  }
}
