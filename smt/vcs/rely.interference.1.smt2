; rely.interference.1 (interference), counter.hind:4:1
; Claim: what other threads may do to every published node includes doing nothing
; Source: struct Cells {
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-sort Cells* 0)
(declare-fun anyNode.1 () Cells*)
(declare-fun left@1 (Cells*) Int)
(declare-fun right@1 (Cells*) Int)
(define-fun Rely.Cells* ((x->left@0 Int) (|old(x->left)@1| Int) (x->right@2 Int) (|old(x->right)@3| Int)) Bool (and (not (< x->left@0 |old(x->left)@1|)) (not (< x->right@2 |old(x->right)@3|))))
(assert (not (Rely.Cells* (left@1 anyNode.1) (left@1 anyNode.1) (right@1 anyNode.1) (right@1 anyNode.1))))
(check-sat)
(exit)
