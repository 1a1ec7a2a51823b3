; increment.linearization.1 (linearization), counter.hind:26:19
; Claim: this step changes the abstract state only as the specification of increment does
; Source: if (nondet()) FAA(Counter->left, 1);
; Lines on the way: 25, 26
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-sort Cells* 0)
(declare-fun Counter.0 () Cells*)
(declare-fun left@1 (Cells*) Int)
(define-fun FAA_Counter->left_1_.1 () Int (left@1 Counter.0))
(define-fun left@2 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->left_1_.1 1) (left@1 x)))
(declare-fun right@1 (Cells*) Int)
(assert (not (=> (not (= (+ (left@2 Counter.0) (right@1 Counter.0)) (+ (left@1 Counter.0) (right@1 Counter.0)))) (= (+ (left@2 Counter.0) (right@1 Counter.0)) (+ (+ (left@1 Counter.0) (right@1 Counter.0)) 1)))))
(check-sat)
(exit)
