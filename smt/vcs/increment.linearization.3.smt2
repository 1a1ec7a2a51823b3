; increment.linearization.3 (linearization), counter.hind:28:1
; Claim: increment has taken effect, or saw a moment at which the specification changes nothing
; Source: }
; Lines on the way: 25, 26, 27
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-fun _branch.1 () Bool)
(declare-sort Cells* 0)
(declare-fun Counter.0 () Cells*)
(declare-fun left@1 (Cells*) Int)
(define-fun FAA_Counter->left_1_.1 () Int (left@1 Counter.0))
(define-fun left@2 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->left_1_.1 1) (left@1 x)))
(declare-fun right@1 (Cells*) Int)
(define-fun linearized.2 () Bool (not (= (+ (left@2 Counter.0) (right@1 Counter.0)) (+ (left@1 Counter.0) (right@1 Counter.0)))))
(define-fun FAA_Counter->right_1_.1 () Int (right@1 Counter.0))
(define-fun right@4 ((x Cells*)) Int (ite (= x Counter.0) (+ FAA_Counter->right_1_.1 1) (right@1 x)))
(define-fun linearized.3 () Bool (not (= (+ (left@1 Counter.0) (right@4 Counter.0)) (+ (left@1 Counter.0) (right@1 Counter.0)))))
(define-fun linearized.4 () Bool (ite _branch.1 linearized.2 linearized.3))
(declare-fun _past@6 () Bool)
(declare-fun _pastBefore@1.7 () Bool)
(define-fun _past@1.13 () Bool (or _pastBefore@1.7 (= (+ (+ (left@1 Counter.0) (right@1 Counter.0)) 1) (+ (left@1 Counter.0) (right@1 Counter.0)))))
(define-fun _past@3.4 () Bool (or _past@1.13 (= (+ (+ (left@2 Counter.0) (right@1 Counter.0)) 1) (+ (left@2 Counter.0) (right@1 Counter.0)))))
(define-fun _past@5.4 () Bool (or _past@1.13 (= (+ (+ (left@1 Counter.0) (right@4 Counter.0)) 1) (+ (left@1 Counter.0) (right@4 Counter.0)))))
(assert (= _past@6 (ite _branch.1 _past@3.4 _past@5.4)))
(assert (not (=> (not linearized.4) _past@6)))
(check-sat)
(exit)
