; increment.hypothesis-consecution.1 (hypothesis-consecution), counter.hind:26:19
; Claim: this step keeps the inferred hypotheses
; Source: if (nondet()) FAA(Counter->left, 1);
; Lines on the way: 25, 26
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-fun v.1 () Int)
(declare-fun _pastBefore@1 (Int) Bool)
(declare-sort Cells* 0)
(declare-fun Counter.0 () Cells*)
(declare-fun left@1 (Cells*) Int)
(declare-fun right@1 (Cells*) Int)
(define-fun _past@1 ((x0 Int)) Bool (or (_pastBefore@1 x0) (not (< x0 (+ (left@1 Counter.0) (right@1 Counter.0))))))
(declare-fun _pastBefore@1.2 (Int) Bool)
(define-fun _past@1.3 ((x0 Int)) Bool (or (_pastBefore@1.2 x0) (not (< (+ (left@1 Counter.0) (right@1 Counter.0)) x0))))
(declare-fun _pastBefore@1.3 (Int) Bool)
(define-fun _past@1.5 ((x0 Int)) Bool (or (_pastBefore@1.3 x0) (= (+ (left@1 Counter.0) (right@1 Counter.0)) x0)))
(define-fun Hyp.passes.count ((|past(count <= v)@0| Bool) (|past(count >= v)@1| Bool) (|past(count == v)@4| Bool)) Bool (=> (and |past(count <= v)@0| |past(count >= v)@1|) |past(count == v)@4|))
(assert (Hyp.passes.count (_past@1 v.1) (_past@1.3 v.1) (_past@1.5 v.1)))
(define-fun FAA_Counter->left_1_.1 () Int (left@1 Counter.0))
(define-fun left@2 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->left_1_.1 1) (left@1 x)))
(define-fun _past@3 ((x0 Int)) Bool (or (_past@1 x0) (not (< x0 (+ (left@2 Counter.0) (right@1 Counter.0))))))
(define-fun _past@3.2 ((x0 Int)) Bool (or (_past@1.3 x0) (not (< (+ (left@2 Counter.0) (right@1 Counter.0)) x0))))
(define-fun _past@3.3 ((x0 Int)) Bool (or (_past@1.5 x0) (= (+ (left@2 Counter.0) (right@1 Counter.0)) x0)))
(assert (not (Hyp.passes.count (_past@3 v.1) (_past@3.2 v.1) (_past@3.3 v.1))))
(check-sat)
(exit)
