; increment.node-invariant.4 (node-invariant), counter.hind:27:10
; Claim: this step keeps the inferred invariant of every published node
; Source: else FAA(Counter->right, 1);
; Lines on the way: 25, 26, 27
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-fun MIN () Int)
(declare-fun MAX () Int)
(assert (< MIN MAX))
(declare-sort Cells* 0)
(declare-fun NULL.Cells* () Cells*)
(declare-fun _published@1 (Cells*) Bool)
(assert (not (_published@1 NULL.Cells*)))
(declare-fun Counter.0 () Cells*)
(assert (or (= Counter.0 NULL.Cells*) (_published@1 Counter.0)))
(define-fun Inv ((Counter@0 Cells*) (|(Cells*) NULL@1| Cells*)) Bool (not (= Counter@0 |(Cells*) NULL@1|)))
(assert (Inv Counter.0 NULL.Cells*))
(assert (not (= Counter.0 NULL.Cells*)))
(declare-fun left@1 (Cells*) Int)
(declare-fun right@1 (Cells*) Int)
(define-fun FAA_Counter->right_1_.1 () Int (right@1 Counter.0))
(define-fun right@4 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->right_1_.1 1) (right@1 x)))
(assert (=> (not (= (+ (left@1 Counter.0) (right@4 Counter.0)) (+ (left@1 Counter.0) (right@1 Counter.0)))) (= (+ (left@1 Counter.0) (right@4 Counter.0)) (+ (+ (left@1 Counter.0) (right@1 Counter.0)) 1))))
(assert false)
(check-sat)
(exit)
