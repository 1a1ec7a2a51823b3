/**
 * V8 compiles each of Z3's functions on its first call. These queries call those that a proof needs, while the
 * parent is still busy with the program.
 */
export const WARM_UP = `
(set-logic QF_UFLIA)
(declare-sort N 0)
(declare-fun next (N) N)
(declare-fun key (N) Int)
(declare-fun p (N Int) Bool)
(declare-fun a () N)
(declare-fun b () N)
(declare-fun k () Int)
(define-fun step ((x N)) N (ite (< (key x) k) (next x) b))
(push 1)
(assert (and (=> (p a k) (p (step a) k)) (not (= a b)) (or (p a k) (<= (key a) (key b)))))
(assert (= (p b k) (ite (= (step b) a) (not (p a 0)) (< (+ (key (next a)) 1) (key (step a))))))
(assert (or (= (key a) k) (= (key b) (+ k 1)) (not (= (key (next b)) k))))
(check-sat)
(get-value ((p a k) (key (step a)) a))
(push 1)
(assert (and (< (key a) k) (<= k (key b)) (or (= (key (step a)) (key a)) (< (key (next a)) (key a)))))
(assert (or (= (next a) b) (< (key b) (key (next a)))))
(check-sat)
(pop 2)
`;
