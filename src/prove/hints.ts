// What a proof inferred, as plain data from which a later run can start. It is checked like any other guess.
import { distinctPrinter } from '../encode/horn/relations.js';
import type { Schema } from '../encode/plan.js';
import type { Try } from '../infer/tries/try.js';
import type { ClauseKind } from '../logic/horn.js';
import { binary, choice, literal, truth } from '../program/builders.js';
import type { BinaryOperator, Expression } from '../program/expression.js';
import { sameType, subexpressions, typeOf } from '../program/traversal.js';
import { factsOf, schemasIn, type Facts } from './solution.js';
import type { Solved } from './solved.js';

/** A formula in prefix form, whose leaves are the texts of a relation's observations. */
type Stored = string | boolean | readonly [string, ...Stored[]];

export interface Hints {
  /** The name of the try. */
  readonly name: string;
  readonly failedKinds: readonly ClauseKind[];
  readonly facts: Readonly<Record<string, readonly Stored[]>>;
}

const BINARY = new Set(['&&', '||', '==>', '==', '!=', '<', '<=', '>', '>=', '+', '-', '*', '/', '%']);

function store(formula: Expression, print: (leaf: Expression) => string): Stored {
  const of = (part: Expression): Stored => store(part, print);
  if (formula.kind === 'bool') return formula.value;
  if (formula.kind === 'int') return ['int', String(formula.value)];
  if (formula.kind === 'unary') return [formula.operator, of(formula.operand)];
  if (formula.kind === 'binary') return [formula.operator, of(formula.left), of(formula.right)];
  return formula.kind === 'conditional'
    ? ['?', of(formula.condition), of(formula.whenTrue), of(formula.whenFalse)]
    : print(formula);
}

function restore(stored: Stored, leaves: ReadonlyMap<string, Expression>): Expression {
  if (typeof stored === 'boolean') return truth(stored);
  if (typeof stored === 'string' && leaves.has(stored)) return leaves.get(stored)!;
  if (typeof stored === 'string') throw new Error(`${stored} is not observed`);
  const [operator, ...rest] = stored;
  if (operator === 'int') return literal(BigInt(rest[0] as string));
  const [first, second, third] = rest.map((part) => restore(part, leaves));
  if (operator === '?' && third) return choice(first!, second!, third);
  if (BINARY.has(operator) && second) return binary(first!, operator as BinaryOperator, second);
  if ((operator === '!' || operator === '-') && first) return { kind: 'unary', operator, operand: first };
  throw new Error(`${operator} is no operator`);
}

export function hintsFrom(solved: Solved, failedKinds: Iterable<ClauseKind>): Hints {
  const facts = factsOf(solved);
  const stored = schemasIn(solved.proposal).map(({ name, subjects }) => {
    const print = distinctPrinter(subjects);
    return [name, facts.get(name)!.map((fact) => store(fact, print))] as const;
  });
  return { name: solved.proposal.name, failedKinds: [...failedKinds], facts: Object.fromEntries(stored) };
}

export function readHints(hints: unknown): Hints | undefined {
  const { name, failedKinds, facts } = (hints ?? {}) as Partial<Hints>;
  const isUsable =
    typeof name === 'string' && Array.isArray(failedKinds) && typeof facts === 'object' && facts !== null;
  return isUsable ? { name, failedKinds, facts } : undefined;
}

/** The facts that still make sense for the try. */
export function hintedFacts({ facts }: Hints, proposal: Try): Facts {
  const ofSchema = ({ name, subjects, observations }: Schema): Expression[] => {
    const print = distinctPrinter(subjects);
    const leaves = new Map(observations.map((observation) => [print(observation), observation]));
    const stored = facts[name];
    return (Array.isArray(stored) ? (stored as Stored[]) : []).flatMap((fact) => {
      try {
        const formula = restore(fact, leaves);
        return isWellTyped(formula) && typeOf(formula).kind === 'bool' ? [formula] : [];
      } catch {
        return [];
      }
    });
  };
  return new Map(schemasIn(proposal).map((schema) => [schema.name, ofSchema(schema)]));
}

function isWellTyped(formula: Expression): boolean {
  const kindOf = (part: Expression): string => typeOf(part).kind;
  if (formula.kind === 'unary') return isWellTyped(formula.operand) && kindOf(formula.operand) === kindOf(formula);
  if (formula.kind === 'conditional')
    return (
      subexpressions(formula).every(isWellTyped) &&
      kindOf(formula.condition) === 'bool' &&
      sameType(typeOf(formula.whenTrue), typeOf(formula.whenFalse))
    );
  if (formula.kind !== 'binary') return true;
  const { left, operator, right } = formula;
  const wanted = ['&&', '||', '==>'].includes(operator)
    ? 'bool'
    : ['==', '!='].includes(operator)
      ? kindOf(left)
      : 'int';
  const isLinear =
    operator === '*'
      ? left.kind === 'int' || right.kind === 'int'
      : !'/%'.includes(operator) || (right.kind === 'int' && right.value > 0n);
  return (
    isLinear &&
    isWellTyped(left) &&
    isWellTyped(right) &&
    kindOf(left) === wanted &&
    sameType(typeOf(left), typeOf(right))
  );
}
