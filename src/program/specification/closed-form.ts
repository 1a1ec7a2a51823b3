// Runs a `spec` operation symbolically.
import { MAX_NESTING } from '../../syntax/limits.js';
import type { Span } from '../../syntax/span.js';
import { binary, choice, negation, truth, use } from '../builders.js';
import type { MethodCall, Statement, Value, Values } from '../check/checked.js';
import { formulaOf } from '../check/formulas.js';
import { SEQUENTIAL } from '../check/scope.js';
import { BOOL, type Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { subexpressions, variablesOf } from '../traversal.js';
import { ProgramProblem } from '../problem.js';
import { meaningOf } from './methods.js';

/** In statements and expressions, for the `spec` block as written and for each closed form. */
export const MAX_SPEC_SIZE = 10_000;

/** The value of each variable that has one on every path. */
export type Store = ReadonlyMap<Variable, Expression>;

/** Its value in a store says that nothing absent has been read or popped so far. */
export const DEFINED: Variable = { name: 'defined', type: BOOL, temporary: true };
export const ALWAYS = truth(true);

export const both = (a: Expression, b: Expression): Expression =>
  a === ALWAYS ? b : b === ALWAYS ? a : binary(a, '&&', b);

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
  /** A variable for each `nondet()` met so far. */
  readonly choices: Variable[] = [];
  /** The variables that have stood as the key of a set or map. */
  readonly keys = new Set<Variable>();
  private readonly extents = new WeakMap<Expression, { size: number; depth: number }>();

  run(body: Statement, store: Store): Ending {
    const { returns, next = store } = this.execute(body, store);
    return returns.reduceRight<Ending>(
      (later, { when, ...ending }) => (when ? this.mergeEndings(when, ending, later, body.span) : ending),
      { store: next, results: [] },
    );
  }

  /** The value of an expression, whose changes to collections go to the store. */
  evaluate(value: Value, store: Map<Variable, Expression>): Expression {
    return this.bounded(this.compute(value, store), value.span);
  }

  private compute(value: Value, store: Map<Variable, Expression>): Expression {
    const of = (part: Value): Expression => this.compute(part, store);
    switch (value.kind) {
      case 'atom':
        return value.expression.kind === 'variable'
          ? valueOf(value.expression.variable, store, value.span)
          : value.expression;
      case 'unary':
        return { kind: 'unary', operator: value.operator, operand: of(value.operand) };
      case 'hash':
        return { kind: 'hash', operand: of(value.operand) };
      case 'binary': {
        const { operator } = value;
        const left = of(value.left);
        if (operator !== '&&' && operator !== '||' && operator !== '==>')
          return binary(left, operator, of(value.right));
        const taken = new Map(store);
        const right = this.compute(value.right, taken);
        this.join(operator === '||' ? negation(left) : left, taken, store, store, value.span);
        return binary(left, operator, right);
      }
      case 'conditional': {
        const condition = of(value.condition);
        const [yes, no] = [new Map(store), new Map(store)];
        const result = choice(condition, this.compute(value.whenTrue, yes), this.compute(value.whenFalse, no));
        this.join(condition, yes, no, store, value.span);
        return result;
      }
      case 'method':
        return this.callMethod(
          value,
          value.args.map((arg) => this.evaluate(arg, store)),
          store,
        );
      case 'nondet': {
        if (value.type.kind !== 'bool')
          throw new ProgramProblem(
            'bad-spec',
            'in a `spec`, `nondet()` is a `bool` that picks one of two outcomes',
            value.span,
          );
        const variable = { name: 'nondet()', type: BOOL, temporary: true };
        this.choices.push(variable);
        return use(variable);
      }
      default:
        return formulaOf(value, SEQUENTIAL);
    }
  }

  private callMethod(
    call: Value & MethodCall,
    args: readonly Expression[],
    store: Map<Variable, Expression>,
  ): Expression {
    const [variable] = variablesOf(formulaOf(call.collection, SEQUENTIAL));
    const collection = valueOf(variable!, store, call.span);
    const { result, changed, needs, key } = meaningOf(call.method, collection, args);
    if (key?.kind === 'variable') this.keys.add(key.variable);
    if (needs) store.set(DEFINED, this.bounded(both(store.get(DEFINED) ?? ALWAYS, needs), call.span));
    if (changed) store.set(variable!, this.bounded(changed, call.span));
    return result;
  }

  private join(condition: Expression, a: Store, b: Store, into: Map<Variable, Expression>, span: Span): void {
    for (const [variable, value] of this.mergeStores(condition, a, b, span)) into.set(variable, value);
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
        if (initial) next.set(variable, this.evaluate(initial, next));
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
        const condition = this.evaluate(statement.condition, next);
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

function valueOf(variable: Variable, store: Store, span: Span): Expression {
  const known = store.get(variable);
  if (known) return known;
  throw new ProgramProblem(
    'bad-spec',
    `\`${variable.name}\` may have no value here; in a \`spec\`, assign it first`,
    span,
  );
}
