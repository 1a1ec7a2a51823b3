; increment.memory-safety.1 (memory-safety), counter.hind:26:19
; Claim: Counter is not NULL
; Source: if (nondet()) FAA(Counter->left, 1);
; Lines on the way: 25, 26
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-sort Cells* 0)
(declare-fun Counter.0 () Cells*)
(declare-fun NULL.Cells* () Cells*)
(define-fun Inv ((Counter@0 Cells*) (|(Cells*) NULL@1| Cells*)) Bool (not (= Counter@0 |(Cells*) NULL@1|)))
(assert (Inv Counter.0 NULL.Cells*))
(assert (= Counter.0 NULL.Cells*))
(check-sat)
(exit)
