; increment.interference.1 (interference), counter.hind:26:19
; Claim: this step changes every published node only as other threads expect
; Source: if (nondet()) FAA(Counter->left, 1);
; Lines on the way: 25, 26
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-sort Cells* 0)
(declare-fun anyNode.1 () Cells*)
(declare-fun _published@1 (Cells*) Bool)
(declare-fun Counter.0 () Cells*)
(declare-fun left@1 (Cells*) Int)
(define-fun FAA_Counter->left_1_.1 () Int (left@1 Counter.0))
(define-fun left@2 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->left_1_.1 1) (left@1 x)))
(declare-fun right@1 (Cells*) Int)
(define-fun Rely.Cells* ((x->left@0 Int) (|old(x->left)@1| Int) (x->right@2 Int) (|old(x->right)@3| Int)) Bool (and (not (< x->left@0 |old(x->left)@1|)) (not (< x->right@2 |old(x->right)@3|))))
(assert (not (=> (_published@1 anyNode.1) (Rely.Cells* (left@2 anyNode.1) (left@1 anyNode.1) (right@1 anyNode.1) (right@1 anyNode.1)))))
(check-sat)
(exit)
