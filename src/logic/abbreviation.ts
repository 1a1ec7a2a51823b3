import { type FunctionSymbol, substitution, type Term } from './term.js';

/** The most nodes that the definitions inside a `define-fun` may expand to. */
const LARGEST_EXPANSION = 60;

const sizes = new WeakMap<FunctionSymbol, number>();

const isGround = (term: Term): boolean => term.kind !== 'bound' && term.args.every(isGround);

/** The size of a definition with all macros in it expanded, or Infinity if it is not to be a macro. */
function sizeOf(symbol: FunctionSymbol): number {
  let size = sizes.get(symbol);
  if (size !== undefined) return size;
  let [own, nested] = [0, 0];
  const visit = (term: Term): void => {
    own++;
    if (term.kind === 'apply' && term.symbol.definition) {
      const inner = sizeOf(term.symbol);
      if (inner < Infinity || !isGround(term)) nested += inner;
    }
    term.args.forEach(visit);
  };
  visit(symbol.definition!.body);
  sizes.set(symbol, (size = nested > LARGEST_EXPANSION ? Infinity : own + nested));
  return size;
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
