; increment.interference.2 (interference), counter.hind:27:10
; Claim: this step changes every published node only as other threads expect
; Source: else FAA(Counter->right, 1);
; Lines on the way: 25, 26, 27
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-sort Cells* 0)
(declare-fun anyNode.3 () Cells*)
(declare-fun _published@1 (Cells*) Bool)
(declare-fun left@1 (Cells*) Int)
(declare-fun Counter.0 () Cells*)
(declare-fun right@1 (Cells*) Int)
(define-fun FAA_Counter->right_1_.1 () Int (right@1 Counter.0))
(define-fun right@5 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->right_1_.1 1) (right@1 x)))
(define-fun Rely.Cells* ((x->left@0 Int) (|old(x->left)@1| Int) (x->right@2 Int) (|old(x->right)@3| Int)) Bool (and (not (< x->left@0 |old(x->left)@1|)) (not (< x->right@2 |old(x->right)@3|))))
(assert (not (=> (_published@1 anyNode.3) (Rely.Cells* (left@1 anyNode.3) (left@1 anyNode.3) (right@5 anyNode.3) (right@1 anyNode.3)))))
(check-sat)
(exit)
