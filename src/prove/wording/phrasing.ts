import { all, binary, negation, truth, when } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { BinaryOperator, Expression } from '../../program/expression.js';
import { conjunctsOf, mapSubexpressions, variablesOf } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import type { Program } from '../../program/program.js';

type Binary = Expression & { readonly kind: 'binary' };

const MIRRORED: Partial<Record<BinaryOperator, BinaryOperator>> = {
  '==': '==',
  '!=': '!=',
  '<': '>',
  '>': '<',
  '<=': '>=',
  '>=': '<=',
};

export const isBinary = <Operator extends BinaryOperator>(
  formula: Expression,
  operator: Operator,
): formula is Binary & { readonly operator: Operator } => formula.kind === 'binary' && formula.operator === operator;

const isConstant = ({ kind }: Expression): boolean => ['bool', 'int', 'null', 'constant'].includes(kind);

const isUseOf = (part: Expression, variable: Variable): boolean =>
  part.kind === 'variable' && part.variable === variable;

/** As in `count + 1 == count`, which is what it takes for an increment to change nothing. */
function isShiftOf(sum: Expression, state: Expression): boolean {
  if (state.kind !== 'state' || !(isBinary(sum, '+') || isBinary(sum, '-'))) return false;
  const { left, right } = sum;
  return left.kind === 'state' && left.variable === state.variable && right.kind === 'int' && right.value !== 0n;
}

/** The same formula with truth values folded away, and constants on the right of comparisons. */
export function simplified(formula: Expression): Expression {
  const part = mapSubexpressions(formula, simplified);
  if (part.kind === 'unary' && part.operator === '!') return negation(part.operand);
  if (part.kind === 'past' && part.body.kind === 'bool') return part.body;
  if (part.kind === 'now' && isConstant(part.operand)) return part.operand;
  if (part.kind !== 'binary') return part;
  const { left, operator, right } = part;
  if (operator === '==' && isShiftOf(left, right)) return truth(false);
  if (operator === '||' && right.kind === 'unary' && left.kind === 'variable' && isUseOf(right.operand, left.variable))
    return truth(true);
  const mirrored = MIRRORED[operator];
  if (mirrored && isConstant(left) && !isConstant(right)) return simplified(binary(right, mirrored, left));
  const [literal, other] = left.kind === 'bool' ? [left, right] : [right, left];
  if (literal.kind !== 'bool') return part;
  if (operator === '&&') return literal.value ? other : literal;
  if (operator === '||') return literal.value ? literal : other;
  if (operator !== '==>') return literal.value === (operator === '==') ? other : negation(other);
  if (literal === left) return literal.value ? right : truth(true);
  return literal.value ? literal : negation(left);
}

/** The conjuncts of some formulas, simplified. */
export const factsOf = (formulas: readonly Expression[]): Expression[] =>
  formulas.flatMap((formula) => conjunctsOf(simplified(formula))).filter((fact) => fact.kind !== 'bool' || !fact.value);

/** A temporary is named after the expression whose value it holds. */
export const plainName = ({ name, temporary }: Variable): string => (temporary ? `last(${name})` : name);

/** Prints the formulas of one place, so that different variables never look the same. */
export class Phrasing {
  /** A sentence for each name that it made up. */
  readonly glossary: string[] = [];
  private readonly names = new Map<Variable, string>();
  private readonly taken: Set<string>;

  /** Of the `variables` that share a name, the last one keeps it. */
  constructor({ globals }: Program, variables: readonly Variable[] = []) {
    this.taken = new Set(globals.map(({ name }) => name));
    for (const variable of variables.toReversed()) if (!variable.temporary) this.assign(variable);
  }

  /** For a point in a procedure, where the variable of an inlined call hides that of its caller. */
  static within(program: Program, { variables }: Procedure, live: readonly Variable[]): Phrasing {
    return new Phrasing(
      program,
      live.toSorted((a, b) => variables.indexOf(a) - variables.indexOf(b)),
    );
  }

  readonly name = (variable: Variable): string => {
    const name = this.names.get(variable) ?? this.assign(variable);
    const sentence = `${name} is a variable named ${variable.name} that is hidden or out of scope here`;
    if (!variable.temporary && name !== variable.name && !this.glossary.includes(sentence))
      this.glossary.push(sentence);
    return name;
  };

  readonly print = (formula: Expression): string => printExpression(simplified(formula), this.name);

  /** One text for each conjunct. Implications with the same premise become one. */
  facts(formulas: readonly Expression[]): string[] {
    const byPremise = new Map<string, { premise?: Expression; conclusions: Expression[] }>();
    for (const fact of factsOf(formulas)) {
      const isSimple = isBinary(fact, '==>') && !isBinary(fact.right, '==>');
      const [premise, conclusion] = isSimple ? [fact.left, fact.right] : [undefined, fact];
      const key = premise ? `${this.print(premise)} ==>` : this.print(fact);
      const others = premise ? (byPremise.get(key)?.conclusions ?? []) : [];
      byPremise.set(key, { premise, conclusions: [...others, conclusion] });
    }
    return [...byPremise.values()].map(({ premise, conclusions }) =>
      this.print(premise ? when(all(conjunctsOf(premise)), all(conclusions)) : all(conclusions)),
    );
  }

  private assign(variable: Variable): string {
    let name = plainName(variable);
    while (this.taken.has(name)) name += "'";
    this.taken.add(name);
    this.names.set(variable, name);
    return name;
  }
}

export const mentionedIn = (formulas: readonly Expression[]): Set<Variable> =>
  new Set(formulas.flatMap((formula) => [...variablesOf(formula)]));
