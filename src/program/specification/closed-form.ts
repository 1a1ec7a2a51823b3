// Runs a `spec` operation symbolically.
import { MAX_NESTING } from '../../syntax/limits.js';
import type { Span } from '../../syntax/span.js';
import type { Statement, Value, Values } from '../check/checked.js';
import { formulaOf } from '../check/formulas.js';
import { SEQUENTIAL } from '../check/scope.js';
import type { Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { mapSubexpressions, subexpressions } from '../traversal.js';
import { ProgramProblem } from '../problem.js';

/** In statements and expressions, for the `spec` block as written and for each closed form. */
export const MAX_SPEC_SIZE = 10_000;

/** The value of each variable that has one on every path. */
export type Store = ReadonlyMap<Variable, Expression>;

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
  private readonly extents = new WeakMap<Expression, { size: number; depth: number }>();

  run(body: Statement, store: Store): Ending {
    const { returns, next = store } = this.execute(body, store);
    return returns.reduceRight<Ending>(
      (later, { when, ...ending }) => (when ? this.mergeEndings(when, ending, later, body.span) : ending),
      { store: next, results: [] },
    );
  }

  evaluate(value: Value, store: Store): Expression {
    const replace = (part: Expression): Expression => {
      if (part.kind !== 'variable') return mapSubexpressions(part, replace);
      const known = store.get(part.variable);
      if (!known)
        throw new ProgramProblem(
          'bad-spec',
          `\`${part.variable.name}\` may have no value here, and a \`spec\` must be deterministic`,
          value.span,
        );
      return known;
    };
    return this.bounded(replace(formulaOf(value, SEQUENTIAL)), value.span);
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
        return { returns: [], next: initial ? new Map(store).set(variable, this.evaluate(initial, store)) : store };
      }
      case 'assign': {
        const next = new Map(store);
        this.evaluateAll(statement.values, store).forEach((value, index) => {
          const target = statement.targets[index];
          if (target?.kind === 'variable') next.set(target.variable, value);
        });
        return { returns: [], next };
      }
      case 'return':
        return { returns: [{ store, results: this.evaluateAll(statement.values, store) }] };
      case 'if': {
        const condition = this.evaluate(statement.condition, store);
        const whenTrue = this.execute(statement.whenTrue, store);
        const whenFalse = statement.whenFalse ? this.execute(statement.whenFalse, store) : { returns: [], next: store };
        return this.mergeEffects(condition, whenTrue, whenFalse, statement.span);
      }
      default:
        throw new Error(`A \`${statement.kind}\` in a \`spec\` got past the checker.`);
    }
  }

  private evaluateAll(values: Values, store: Store): Expression[] {
    if (values.kind !== 'tuple')
      throw new ProgramProblem('misplaced', `a call is not allowed in ${SEQUENTIAL.name}`, values.span);
    return values.elements.map((element) => this.evaluate(element, store));
  }

  private mergeEffects(condition: Expression, a: Effect, b: Effect, span: Span): Effect {
    const guarded = ({ returns }: Effect, guard: Expression): Effect['returns'] =>
      returns.map(({ when, ...ending }) => ({
        ...ending,
        when: this.bounded(when ? { kind: 'binary', operator: '&&', left: guard, right: when } : guard, span),
      }));
    // If `a` always returns, getting past its returns already means that the condition is false.
    const otherwise = a.next ? guarded(b, { kind: 'unary', operator: '!', operand: condition }) : b.returns;
    const next = a.next && b.next ? this.mergeStores(condition, a.next, b.next, span) : (a.next ?? b.next);
    return { returns: [...guarded(a, condition), ...otherwise], next };
  }

  private mergeEndings(condition: Expression, a: Ending, b: Ending, span: Span): Ending {
    const results = a.results.map((result, index) => this.select(condition, result, b.results[index] ?? result, span));
    return { store: this.mergeStores(condition, a.store, b.store, span), results };
  }

  private mergeStores(condition: Expression, a: Store, b: Store, span: Span): Store {
    if (a === b) return a;
    const merged = new Map<Variable, Expression>();
    for (const [variable, value] of a) {
      const other = b.get(variable);
      if (other) merged.set(variable, this.select(condition, value, other, span));
    }
    return merged;
  }

  private select(condition: Expression, whenTrue: Expression, whenFalse: Expression, span: Span): Expression {
    if (whenTrue === whenFalse) return whenTrue;
    if (whenTrue.kind === 'bool' && whenFalse.kind === 'bool') {
      if (whenTrue.value === whenFalse.value) return whenTrue;
      return whenTrue.value ? condition : this.bounded({ kind: 'unary', operator: '!', operand: condition }, span);
    }
    return this.bounded({ kind: 'conditional', condition, whenTrue, whenFalse }, span);
  }

  /** Values share their parts, so a few lines can describe a tree too large for later stages to walk. */
  private bounded(expression: Expression, span: Span): Expression {
    const { size, depth } = this.measure(expression);
    if (size <= MAX_SPEC_SIZE && depth <= MAX_NESTING) return expression;
    const limits = `${MAX_SPEC_SIZE.toLocaleString('en-US')} parts or ${MAX_NESTING} levels`;
    throw new ProgramProblem('too-large', `written as one expression, this value is past the limit of ${limits}`, span);
  }

  private measure(expression: Expression): { size: number; depth: number } {
    let extent = this.extents.get(expression);
    if (!extent) {
      const parts = subexpressions(expression).map((part) => this.measure(part));
      extent = {
        size: parts.reduce((sum, part) => sum + part.size, 1),
        depth: 1 + Math.max(0, ...parts.map((part) => part.depth)),
      };
      this.extents.set(expression, extent);
    }
    return extent;
  }
}
