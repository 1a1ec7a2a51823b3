; increment.hypothesis-consecution.2 (hypothesis-consecution), counter.hind:27:10
; Claim: this step keeps the inferred hypotheses
; Source: else FAA(Counter->right, 1);
; Lines on the way: 25, 26, 27
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-fun v.2 () Int)
(declare-fun _pastBefore@1.8 (Int) Bool)
(declare-sort Cells* 0)
(declare-fun Counter.0 () Cells*)
(declare-fun left@1 (Cells*) Int)
(declare-fun right@1 (Cells*) Int)
(define-fun _past@1.15 ((x0 Int)) Bool (or (_pastBefore@1.8 x0) (not (< x0 (+ (left@1 Counter.0) (right@1 Counter.0))))))
(declare-fun _pastBefore@1.9 (Int) Bool)
(define-fun _past@1.17 ((x0 Int)) Bool (or (_pastBefore@1.9 x0) (not (< (+ (left@1 Counter.0) (right@1 Counter.0)) x0))))
(declare-fun _pastBefore@1.10 (Int) Bool)
(define-fun _past@1.19 ((x0 Int)) Bool (or (_pastBefore@1.10 x0) (= (+ (left@1 Counter.0) (right@1 Counter.0)) x0)))
(define-fun Hyp.passes.count ((|past(count <= v)@0| Bool) (|past(count >= v)@1| Bool) (|past(count == v)@4| Bool)) Bool (=> (and |past(count <= v)@0| |past(count >= v)@1|) |past(count == v)@4|))
(assert (Hyp.passes.count (_past@1.15 v.2) (_past@1.17 v.2) (_past@1.19 v.2)))
(define-fun FAA_Counter->right_1_.1 () Int (right@1 Counter.0))
(define-fun right@5 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->right_1_.1 1) (right@1 x)))
(define-fun _past@6 ((x0 Int)) Bool (or (_past@1.15 x0) (not (< x0 (+ (left@1 Counter.0) (right@5 Counter.0))))))
(define-fun _past@6.2 ((x0 Int)) Bool (or (_past@1.17 x0) (not (< (+ (left@1 Counter.0) (right@5 Counter.0)) x0))))
(define-fun _past@6.3 ((x0 Int)) Bool (or (_past@1.19 x0) (= (+ (left@1 Counter.0) (right@5 Counter.0)) x0)))
(assert (not (Hyp.passes.count (_past@6 v.2) (_past@6.2 v.2) (_past@6.3 v.2))))
(check-sat)
(exit)
