// The values of a `spec`'s expressions, as formulas over the state before the operation.
import { MAX_NESTING } from '../../syntax/limits.js';
import type { Span } from '../../syntax/span.js';
import { binary, choice, negation, truth, use } from '../builders.js';
import type { MethodCall, Value } from '../check/checked.js';
import { formulaOf } from '../check/formulas.js';
import { SEQUENTIAL } from '../check/scope.js';
import { BOOL, type Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { ProgramProblem } from '../problem.js';
import { subexpressions, variablesOf } from '../traversal.js';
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

export class SymbolicValues {
  /** A variable for each `nondet()` met so far. */
  readonly choices: Variable[] = [];
  /** The variables that have stood as the key of a set or map. */
  readonly keys = new Set<Variable>();
  private readonly extents = new WeakMap<Expression, { size: number; depth: number }>();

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

  mergeStores(condition: Expression, a: Store, b: Store, span: Span): Store {
    if (a === b) return a;
    const merged = new Map<Variable, Expression>();
    for (const [variable, value] of a) {
      const other = b.get(variable);
      if (other) merged.set(variable, this.select(condition, value, other, span));
    }
    return merged;
  }

  select(condition: Expression, whenTrue: Expression, whenFalse: Expression, span: Span): Expression {
    if (whenTrue === whenFalse) return whenTrue;
    if (whenTrue.kind === 'bool' && whenFalse.kind === 'bool') {
      if (whenTrue.value === whenFalse.value) return whenTrue;
      return whenTrue.value ? condition : this.bounded({ kind: 'unary', operator: '!', operand: condition }, span);
    }
    return this.bounded({ kind: 'conditional', condition, whenTrue, whenFalse }, span);
  }

  /** Values share their parts, so a few lines can describe a tree too large for later stages to walk. */
  bounded(expression: Expression, span: Span): Expression {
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
