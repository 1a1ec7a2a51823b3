// Linear logics have no `div`, so a quotient and a remainder are unknowns that a linear formula pins down.
import { and, atMost, equal, int, ite, less, minus, plus, type Term, times } from './term.js';

export const isDivision = (term: Term): boolean =>
  term.kind === 'operator' && (term.operator === 'c-div' || term.operator === 'c-mod');

/** True of exactly one quotient and remainder, for any dividend and positive literal divisor. */
export function divisionLaw(dividend: Term, divisor: Term, quotient: Term, remainder: Term): Term {
  const zero = int(0);
  return and(
    equal(dividend, plus(times(divisor, quotient), remainder)),
    less(minus(zero, divisor), remainder),
    less(remainder, divisor),
    ite(less(dividend, zero), atMost(remainder, zero), atMost(zero, remainder)),
  );
}

export const DIVISION_DECLARATIONS = '(declare-fun c-div (Int Int) Int)\n(declare-fun c-mod (Int Int) Int)';

/** For a model, which has no place for a law. They need a logic with `div`. */
export const DIVISION_DEFINITIONS = `(define-fun c-div ((x Int) (d Int)) Int (ite (< x 0) (- (div (- x) d)) (div x d)))
(define-fun c-mod ((x Int) (d Int)) Int (ite (< x 0) (- (mod (- x) d)) (mod x d)))`;
