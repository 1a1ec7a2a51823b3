; increment.linearization.3 (linearization), counter.hind:27:10
; Claim: this step changes the abstract state only as the specification of increment does
; Source: else FAA(Counter->right, 1);
; Lines on the way: 25, 26, 27
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-sort Cells* 0)
(declare-fun Counter.0 () Cells*)
(declare-fun left@1 (Cells*) Int)
(declare-fun right@1 (Cells*) Int)
(define-fun FAA_Counter->right_1_.1 () Int (right@1 Counter.0))
(define-fun right@5 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->right_1_.1 1) (right@1 x)))
(assert (not (=> (not (= (+ (left@1 Counter.0) (right@5 Counter.0)) (+ (left@1 Counter.0) (right@1 Counter.0)))) (= (+ (left@1 Counter.0) (right@5 Counter.0)) (+ (+ (left@1 Counter.0) (right@1 Counter.0)) 1)))))
(check-sat)
(exit)
