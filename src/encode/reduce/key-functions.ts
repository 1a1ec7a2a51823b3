// Finds the variables of an operation that hold a fixed function of its key, such as the number of its bucket.
import { predecessorsOf } from '../../program/analysis/loops.js';
import { choice, ghost, locationsOf, negation, use } from '../../program/builders.js';
import { INT, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { folded } from '../../program/folding.js';
import type { Point, Procedure } from '../../program/graph.js';
import { assignedVariables } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import { someSubexpression, substitute, variablesOf } from '../../program/traversal.js';

/** Stands for the key of any operation. */
export const KEY = ghost('key', INT);

/** What holds on every way to a point. */
interface State {
  readonly values: ReadonlyMap<Variable, Expression>;
  readonly facts: readonly Expression[];
}

const LONGEST = 400;

export const isSame = (a: Expression, b?: Expression): boolean => !!b && printExpression(a) === printExpression(b);

function valueIn({ values }: State, expression: Expression): Expression | undefined {
  const isKnown = [...variablesOf(expression)].every((variable) => values.has(variable));
  const isPersonal = someSubexpression(expression, (part) => part.kind === 'constant' && part.name === 'SELF');
  if (!isKnown || isPersonal || locationsOf([expression]).size > 0) return undefined;
  const value = folded(substitute(expression, values));
  return printExpression(value).length > LONGEST ? undefined : value;
}

function along(state: State, { instruction }: Point, edge: number): State {
  const values = new Map(state.values);
  assignedVariables(instruction).forEach((variable, index) => {
    const value = instruction.kind === 'assign' && valueIn(state, instruction.values[index]!);
    if (value) values.set(variable, value);
    else values.delete(variable);
  });
  const test = instruction.kind === 'branch' && valueIn(state, instruction.condition);
  return { values, facts: test ? [...state.facts, edge === 0 ? test : negation(test)] : state.facts };
}

function join(a: State, b: State): State {
  const test = a.facts.find((fact) => b.facts.some((other) => isSame(negation(fact), other)));
  const values = [...a.values].flatMap(([variable, value]): [Variable, Expression][] => {
    const other = b.values.get(variable);
    return isSame(value, other) ? [[variable, value]] : test && other ? [[variable, choice(test, value, other)]] : [];
  });
  return { values: new Map(values), facts: a.facts.filter((fact) => b.facts.some((other) => isSame(fact, other))) };
}

/** Gives the value of an expression at a point in terms of `KEY`, if it depends on nothing else. */
export function keyFunctions(
  procedure: Procedure,
  key: Variable,
): (point: Point, expression: Expression) => Expression | undefined {
  const { points } = procedure;
  const predecessors = predecessorsOf(procedure);
  const states: State[] = [];
  const ways = (point: Point, isChosen: (from: Point) => boolean): State[] =>
    predecessors[point.id]!.filter(isChosen).flatMap((from) =>
      from.successors.flatMap((next, edge) => (next === point ? [along(states[from.id]!, from, edge)] : [])),
    );
  // Each pass takes the edges that go back to change nothing, and then forgets what they do change.
  const forgotten = points.map(() => new Set<Variable>());
  const untrusted = new Set<Point>();
  for (let isStable = false; !isStable;) {
    for (const point of points) {
      const [first = { values: new Map([[key, use(KEY)]]), facts: [] }, ...others] = ways(
        point,
        ({ id }) => id < point.id,
      );
      const { values, facts } = others.reduce(join, first);
      const kept = [...values].filter(([variable]) => !forgotten[point.id]!.has(variable));
      states[point.id] = { values: new Map(kept), facts: untrusted.has(point) ? [] : facts };
    }
    isStable = true;
    for (const point of points)
      for (const back of ways(point, ({ id }) => id >= point.id)) {
        const { values, facts } = states[point.id]!;
        const changed = [...values].filter(([variable, value]) => !isSame(value, back.values.get(variable)));
        for (const [variable] of changed) forgotten[point.id]!.add(variable);
        const losesFact = facts.some((fact) => !back.facts.some((other) => isSame(fact, other)));
        if (losesFact) untrusted.add(point);
        isStable &&= changed.length === 0 && !losesFact;
      }
  }
  return (point, expression) => valueIn(states[point.id]!, expression);
}
