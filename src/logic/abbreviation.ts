import { isDivision } from './division.js';
import { type FunctionSymbol, substitution, type Term } from './term.js';
import { foldParts } from './walk.js';

/** The most nodes that the definitions inside a `define-fun` may expand to. */
const LARGEST_EXPANSION = 60;

interface Measure {
  /** Nodes as written. */
  readonly own: number;
  /** Nodes that the macros in it expand to. Infinity if some part needs an assertion for each instance. */
  readonly nested: number;
  readonly isGround: boolean;
}

const sizes = new WeakMap<FunctionSymbol, number>();

const sizeFrom = ({ own, nested }: Measure): number => (nested > LARGEST_EXPANSION ? Infinity : own + nested);

const partsOf = (term: Term): readonly Term[] =>
  term.kind === 'apply' && term.symbol.definition && !sizes.has(term.symbol)
    ? [...term.args, term.symbol.definition.body]
    : term.args;

function measure(term: Term, parts: Measure[]): Measure {
  if (term.kind === 'apply' && parts.length > term.args.length) sizes.set(term.symbol, sizeFrom(parts.pop()!));
  let [own, nested, isGround] = [1, 0, term.kind !== 'bound'];
  for (const part of parts) {
    own += part.own;
    nested += part.nested;
    isGround &&= part.isGround;
  }
  const inner = term.kind === 'apply' ? (sizes.get(term.symbol) ?? 0) : isDivision(term) ? Infinity : 0;
  if (inner < Infinity || !isGround) nested += inner;
  return { own, nested, isGround };
}

/** The size of a definition with all macros in it expanded, or Infinity if it is not to be a macro. */
function sizeOf(symbol: FunctionSymbol): number {
  if (!sizes.has(symbol))
    sizes.set(symbol, sizeFrom(foldParts(symbol.definition!.body, new Map<Term, Measure>(), partsOf, measure)));
  return sizes.get(symbol)!;
}

/**
 * Whether a defined symbol is written as a `define-fun`. Some solvers take time exponential in the nesting of those, so
 * a deep one is declared instead, and each of its applications gets an equation.
 */
export const isMacro = (symbol: FunctionSymbol): boolean => !!symbol.definition && sizeOf(symbol) < Infinity;

/** The body of an application's definition, at its arguments. */
export function unfold({ symbol, args }: Term & { kind: 'apply' }): Term {
  const { parameters, body } = symbol.definition!;
  return substitution(parameters, args)(body);
}
