; hindsight.hypothesis-initiation.1 (hypothesis-initiation), counter.hind:19:1
; Claim: the inferred hypotheses can start in any state
; Source: void __init__() {
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-fun v.1 () Int)
(declare-sort Cells* 0)
(declare-fun Counter.0 () Cells*)
(declare-fun left@1 (Cells*) Int)
(declare-fun right@1 (Cells*) Int)
(define-fun _past@1 ((x0 Int)) Bool (not (< x0 (+ (left@1 Counter.0) (right@1 Counter.0)))))
(define-fun _past@1.3 ((x0 Int)) Bool (not (< (+ (left@1 Counter.0) (right@1 Counter.0)) x0)))
(define-fun _past@1.5 ((x0 Int)) Bool (= (+ (left@1 Counter.0) (right@1 Counter.0)) x0))
(define-fun Hyp.passes.count ((|past(count <= v)@0| Bool) (|past(count >= v)@1| Bool) (|past(count == v)@4| Bool)) Bool (=> (and |past(count <= v)@0| |past(count >= v)@1|) |past(count == v)@4|))
(assert (not (Hyp.passes.count (_past@1 v.1) (_past@1.3 v.1) (_past@1.5 v.1))))
(check-sat)
(exit)
