import { translate } from '../../encode/symbolic/evaluate.js';
import { all, any, binary, isNull, negation, old, pointee, when } from '../../program/builders.js';
import { distinctPrinter } from '../../encode/horn/relations.js';
import type { Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { conjunctsOf, subexpressions } from '../../program/traversal.js';
import { type Disjunction, type Literal, negate } from './implication.js';

/** The pointers that an atom says nothing about when they are NULL. */
function basesOf(part: Expression): Expression[] {
  if (part.kind === 'old') return basesOf(part.operand).map((base) => (base.kind === 'variable' ? base : old(base)));
  if (part.kind === 'past') {
    const body = conjunctsOf(part.body)[0]!;
    return body.kind === 'flows'
      ? basesOf({ ...body, node: body.node.kind === 'now' ? body.node.operand : body.node })
      : [];
  }
  const own = 'node' in part ? [part.node] : part.kind === 'chain' ? [part.from] : [];
  return [...subexpressions(part).flatMap(basesOf), ...own];
}

export function leavesOf(expression: Expression): Expression[] {
  const isOperator = ['bool', 'int', 'unary', 'binary', 'conditional'].includes(expression.kind);
  return isOperator ? subexpressions(expression).flatMap(leavesOf) : [expression];
}

/**
 * The candidate facts of one relation. Each is a disjunction of literals over numbered atoms, and holds vacuously where
 * it would read through NULL.
 */
export class Vocabulary {
  readonly atoms: Expression[] = [];
  /** For each atom, the literals that say that one of its pointers is NULL. */
  readonly excuses: Disjunction[] = [];
  /** Each family offers every disjunction of at most one literal from each of its lists. */
  readonly families: (readonly (readonly Literal[])[])[] = [];
  readonly background: Disjunction[] = [];
  readonly observations: Expression[] = [];
  private readonly atomNumbers = new Map<string, number>();
  private readonly positions = new Map<string, number>();
  private readonly print: (expression: Expression) => string;

  constructor(
    readonly subjects: readonly Variable[],
    /** Subjects that are never NULL. */
    private readonly nodes: readonly Variable[] = [],
  ) {
    this.print = distinctPrinter(subjects);
  }

  offer(...lists: readonly (readonly Expression[])[]): void {
    this.families.push(lists.map((list) => [...new Set(list.map((formula) => this.literal(formula)))]));
  }

  /** A disjunction that every query knows anyway, so that candidates need not repeat it. */
  know(...formulas: readonly Expression[]): void {
    this.background.push(this.excused(formulas.map((formula) => this.literal(formula))));
  }

  /** Makes a term an argument of the relation. */
  observe(leaf: Expression): void {
    if (!this.positions.has(this.print(leaf))) this.positions.set(this.print(leaf), this.observations.push(leaf) - 1);
  }

  literal(formula: Expression): Literal {
    if (formula.kind === 'unary') return negate(this.literal(formula.operand));
    if (formula.kind !== 'binary') return this.atom(formula);
    const { left, operator, right } = formula;
    if (operator === '!=' || operator === '>=' || operator === '<=') return negate(this.literal(negation(formula)));
    if (operator === '>') return this.literal(binary(right, '<', left));
    const flipped = operator === '==' ? this.find(binary(right, '==', left)) : undefined;
    return flipped ?? this.atom(formula);
  }

  excused(literals: Disjunction): Disjunction {
    return [...new Set([...literals.flatMap((literal) => this.excuses[literal >> 1]!), ...literals])];
  }

  /** A disjunction as a person would write it: the last literal follows from the failure of the others. */
  formula(clause: Disjunction): Expression {
    const literals = clause.map((literal) =>
      literal & 1 ? negation(this.atoms[literal >> 1]!) : this.atoms[literal >> 1]!,
    );
    return literals.length < 2 ? any(literals) : when(all(literals.slice(0, -1).map(negation)), literals.at(-1)!);
  }

  /** A formula as a term over the parameters of the relation. */
  term(formula: Expression, parameters: readonly Term[]): Term {
    return translate(formula, (leaf) => parameters[this.positions.get(this.print(leaf))!]!);
  }

  find(atom: Expression): Literal | undefined {
    const number = this.atomNumbers.get(this.print(atom));
    return number === undefined ? undefined : 2 * number;
  }

  private atom(atom: Expression): Literal {
    const found = this.find(atom);
    if (found !== undefined) return found;
    const isSafe = (base: Expression): boolean => {
      const bare = base.kind === 'old' ? base.operand : base;
      return bare.kind === 'variable'
        ? this.nodes.includes(bare.variable)
        : bare.kind === 'global' && bare.global.constant;
    };
    const excuses = basesOf(atom)
      .filter((base) => pointee(base) && !isSafe(base))
      .map((base) => this.literal(isNull(base)));
    const literal = 2 * this.atoms.length;
    this.atomNumbers.set(this.print(atom), this.atoms.length);
    this.atoms.push(atom);
    this.excuses.push([...new Set(excuses)]);
    for (const leaf of leavesOf(atom)) this.observe(leaf);
    if (atom.kind === 'binary' && (atom.operator === '<' || atom.operator === '==')) this.noteOrder(literal, atom);
    return literal;
  }

  /** Exactly one of <, == and > holds. */
  private noteOrder(literal: Literal, { left, right }: Expression & { kind: 'binary' }): void {
    const cases = [
      binary(left, '<', right),
      binary(right, '<', left),
      binary(left, '==', right),
      binary(right, '==', left),
    ];
    const others = cases.flatMap((atom) => this.find(atom) ?? []).filter((other) => other !== literal);
    for (const other of others) this.background.push([negate(literal), negate(other)]);
    if (others.length === 2) this.background.push([literal, ...others]);
  }
}
