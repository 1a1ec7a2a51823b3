// Reads an operation on a set or map as what it does to one key, in the case that the key is there and that it is not.
import { choice, ghost, literal, truth, use } from '../../program/builders.js';
import { INT, type Variable } from '../../program/declarations.js';
import type { CollectionCall, Expression } from '../../program/expression.js';
import type { SequentialOperation, SetRole } from '../../program/program.js';
import { foldedOnce } from '../../program/folding.js';
import { mapSubexpressions, someSubexpression, typeOf } from '../../program/traversal.js';

/** The value that the key had in a map. */
export const OLD_VALUE = ghost('value', INT);
/** The key of an operation that asks for `min()`, or whether `size()` is 0. It is absent just if no key is there. */
export const LEAST = ghost('least', INT);

/** Over the parameters, `OLD_VALUE` and `LEAST`. */
export interface Outcome {
  /** Whether the key is there afterwards, and with which value. */
  readonly has: Expression;
  readonly value: Expression;
  readonly results: readonly Expression[];
}

export interface KeyedOperation {
  /** A parameter or `LEAST`; none if the operation ignores the collection. */
  readonly key?: Variable;
  readonly present: Outcome;
  readonly absent: Outcome;
}

const outcome = (has: boolean, ...results: boolean[]): Outcome => ({
  has: truth(has),
  value: use(OLD_VALUE),
  results: results.map(truth),
});

export const MAINTENANCE: KeyedOperation = { present: outcome(true), absent: outcome(false) };

export function setOperation(role: SetRole, key?: Variable): KeyedOperation {
  if (role === 'maintenance') return MAINTENANCE;
  return { key, present: outcome(role !== 'remove', role !== 'add'), absent: outcome(role === 'add', role === 'add') };
}

class NotKeyed extends Error {}

/** Evaluates the closed form of an operation, knowing only whether its key is there. */
class Case {
  constructor(
    private readonly key: Variable | undefined,
    private readonly isPresent: boolean,
  ) {}

  of(expression: Expression): Expression {
    if (expression.kind === 'state') throw new NotKeyed();
    if (expression.kind === 'collection') return this.query(expression);
    // A branch that is not taken may ask for what is not there.
    if (expression.kind === 'conditional') {
      const condition = this.of(expression.condition);
      if (condition.kind === 'bool') return this.of(condition.value ? expression.whenTrue : expression.whenFalse);
    }
    if (expression.kind === 'binary' && ['&&', '||', '==>'].includes(expression.operator)) {
      const left = this.of(expression.left);
      if (left.kind === 'bool' && left.value === (expression.operator === '||'))
        return truth(expression.operator !== '&&');
    }
    return this.emptinessTest(expression) ?? foldedOnce(mapSubexpressions(expression, (part) => this.of(part)));
  }

  /** The key's part of a collection. */
  entry(collection: Expression): Pick<Outcome, 'has' | 'value'> {
    if (collection.kind === 'state')
      return { has: truth(this.isPresent), value: this.isPresent ? use(OLD_VALUE) : literal(0n) };
    if (collection.kind === 'conditional') {
      const condition = this.of(collection.condition);
      if (condition.kind === 'bool') return this.entry(condition.value ? collection.whenTrue : collection.whenFalse);
      const [yes, no] = [this.entry(collection.whenTrue), this.entry(collection.whenFalse)];
      return { has: choice(condition, yes.has, no.has), value: choice(condition, yes.value, no.value) };
    }
    if (collection.kind !== 'collection' || !['add', 'put', 'erase'].includes(collection.method)) throw new NotKeyed();
    const [key, value] = collection.args;
    this.checkKey(key!);
    const earlier = this.entry(collection.collection);
    return { has: truth(collection.method !== 'erase'), value: value ? this.of(value) : earlier.value };
  }

  private checkKey(argument: Expression): void {
    const key = this.of(argument);
    if (key.kind !== 'variable' || key.variable !== this.key) throw new NotKeyed();
  }

  private query({ method, collection, args }: CollectionCall): Expression {
    if (method === 'min' && this.key === LEAST && this.isPresent && collection.kind === 'state') return use(LEAST);
    if (method !== 'has' && method !== 'get') throw new NotKeyed();
    this.checkKey(args[0]!);
    return this.entry(collection)[method === 'has' ? 'has' : 'value'];
  }

  /** A comparison of `size()` with a literal, if it has one answer for all the sizes of this case. */
  private emptinessTest(expression: Expression): Expression | undefined {
    if (expression.kind !== 'binary' || typeOf(expression).kind !== 'bool' || this.key !== LEAST) return undefined;
    const { left, right } = expression;
    const [size, limit] = left.kind === 'int' ? [right, left] : [left, right];
    if (size.kind !== 'collection' || size.method !== 'size' || size.collection.kind !== 'state') return undefined;
    if (limit.kind !== 'int') return undefined;
    const sizes = this.isPresent ? [1n, limit.value, limit.value + 1n].filter((n) => n > 0n) : [0n];
    const answers = sizes.map((n) =>
      foldedOnce(mapSubexpressions(expression, (part) => (part === size ? literal(n) : part))),
    );
    return new Set(answers.map((answer) => answer.kind === 'bool' && answer.value)).size === 1 ? answers[0] : undefined;
  }
}

/** Undefined if it touches two keys, counts them, may block, has a choice, or may read what is not there. */
export function keyedOperation(sequential: SequentialOperation): KeyedOperation | undefined {
  const { updates, results, keys = [], awaits, choices = [], defined = truth(true) } = sequential;
  if (awaits || choices.length > 0 || keys.length > 1) return undefined;
  const [updated] = updates.values();
  const asksForLeast = [...updates.values(), ...results].some((expression) =>
    someSubexpression(expression, (part) => part.kind === 'collection' && ['min', 'size'].includes(part.method)),
  );
  const key = keys[0] ?? (asksForLeast ? LEAST : undefined);
  const outcomeIf = (isPresent: boolean): Outcome => {
    const known = new Case(key, isPresent);
    const isDefined = known.of(defined);
    if (isDefined.kind !== 'bool' || !isDefined.value) throw new NotKeyed();
    return {
      ...(updated ? known.entry(updated) : outcome(isPresent)),
      results: results.map((result) => known.of(result)),
    };
  };
  try {
    return { key, present: outcomeIf(true), absent: outcomeIf(false) };
  } catch (error) {
    if (error instanceof NotKeyed) return undefined;
    throw error;
  }
}
