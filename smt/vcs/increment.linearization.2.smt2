; increment.linearization.2 (linearization), counter.hind:28:1
; Claim: increment has taken effect, or else could at some moment have had none
; Source: }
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
(define-fun linearized.2 () Bool (not (= (+ (left@2 Counter.0) (right@1 Counter.0)) (+ (left@1 Counter.0) (right@1 Counter.0)))))
(declare-fun _past@3.8 () Bool)
(declare-fun _pastBefore@1.4 () Bool)
(define-fun _past@1.7 () Bool (or _pastBefore@1.4 (= (+ (+ (left@1 Counter.0) (right@1 Counter.0)) 1) (+ (left@1 Counter.0) (right@1 Counter.0)))))
(define-fun _past@3.4 () Bool (or _past@1.7 (= (+ (+ (left@2 Counter.0) (right@1 Counter.0)) 1) (+ (left@2 Counter.0) (right@1 Counter.0)))))
(declare-fun _pastBefore@1.7 (Int) Bool)
(define-fun _past@1.13 ((x0 Int)) Bool (or (_pastBefore@1.7 x0) (= (+ (left@1 Counter.0) (right@1 Counter.0)) x0)))
(define-fun _past@3.7 ((x0 Int)) Bool (or (_past@1.13 x0) (= (+ (left@2 Counter.0) (right@1 Counter.0)) x0)))
(declare-fun left@4 (Cells*) Int)
(declare-fun right@4 (Cells*) Int)
(assert (= _past@3.8 (or _past@3.4 (and (_past@3.7 FAA_Counter->left_1_.1) (= (+ (+ (left@4 Counter.0) (right@4 Counter.0)) 1) (+ (left@4 Counter.0) (right@4 Counter.0)))))))
(assert (not (=> (not linearized.2) _past@3.8)))
(check-sat)
(exit)
