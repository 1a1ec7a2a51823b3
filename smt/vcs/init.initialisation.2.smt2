; init.initialisation.2 (initialisation), counter.hind:19:1
; Claim: __init__ establishes the inferred invariant of the globals
; Source: void __init__() {
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-sort Cells* 0)
(declare-fun malloc.1 () Cells*)
(declare-fun NULL.Cells* () Cells*)
(assert (not (= malloc.1 NULL.Cells*)))
(define-fun Inv ((Counter@0 Cells*) (|(Cells*) NULL@1| Cells*)) Bool (not (= Counter@0 |(Cells*) NULL@1|)))
(assert (not (Inv malloc.1 NULL.Cells*)))
(check-sat)
(exit)
