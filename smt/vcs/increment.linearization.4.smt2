; increment.linearization.4 (linearization), counter.hind:28:1
; Claim: increment has taken effect, or else could at some moment have had none
; Source: }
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
(define-fun linearized.3 () Bool (not (= (+ (left@1 Counter.0) (right@5 Counter.0)) (+ (left@1 Counter.0) (right@1 Counter.0)))))
(declare-fun _past@6.8 () Bool)
(declare-fun _pastBefore@1.4 () Bool)
(define-fun _past@1.7 () Bool (or _pastBefore@1.4 (= (+ (+ (left@1 Counter.0) (right@1 Counter.0)) 1) (+ (left@1 Counter.0) (right@1 Counter.0)))))
(define-fun _past@6.4 () Bool (or _past@1.7 (= (+ (+ (left@1 Counter.0) (right@5 Counter.0)) 1) (+ (left@1 Counter.0) (right@5 Counter.0)))))
(declare-fun _pastBefore@1.7 (Int) Bool)
(define-fun _past@1.13 ((x0 Int)) Bool (or (_pastBefore@1.7 x0) (= (+ (left@1 Counter.0) (right@1 Counter.0)) x0)))
(define-fun _past@6.7 ((x0 Int)) Bool (or (_past@1.13 x0) (= (+ (left@1 Counter.0) (right@5 Counter.0)) x0)))
(declare-fun left@7 (Cells*) Int)
(declare-fun right@7 (Cells*) Int)
(assert (= _past@6.8 (or _past@6.4 (and (_past@6.7 FAA_Counter->right_1_.1) (= (+ (+ (left@7 Counter.0) (right@7 Counter.0)) 1) (+ (left@7 Counter.0) (right@7 Counter.0)))))))
(assert (not (=> (not linearized.3) _past@6.8)))
(check-sat)
(exit)
