; init.initialisation.1 (initialisation), counter.hind:19:1
; Claim: count == 0 holds after __init__
; Source: void __init__() {
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-sort Cells* 0)
(declare-fun malloc.1 () Cells*)
(declare-fun left@1 (Cells*) Int)
(define-fun left@4 ((x Cells*)) Int (ite (= x malloc.1) 0 (left@1 x)))
(declare-fun right@1 (Cells*) Int)
(define-fun right@5 ((x Cells*)) Int (ite (= x malloc.1) 0 (right@1 x)))
(assert (not (= (+ (left@4 malloc.1) (right@5 malloc.1)) 0)))
(check-sat)
(exit)
