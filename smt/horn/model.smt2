; The inferred solution of system.smt2.
(define-fun Inv ((Counter@0 Int) (|(Cells*) NULL@1| Int) (Counter->left@2 Int) (Counter->right@3 Int)) Bool (not (= Counter@0 |(Cells*) NULL@1|)))
(define-fun Inv.Cells* ((x@0 Int) (Counter@1 Int) (x->left@2 Int) (x->right@3 Int) (guard Bool)) Bool true)
(define-fun Rely.Cells* ((x->left@0 Int) (|old(x->left)@1| Int) (x->right@2 Int) (|old(x->right)@3| Int) (guard Bool)) Bool (=> guard (and (not (< x->left@0 |old(x->left)@1|)) (not (< x->right@2 |old(x->right)@3|)))))
(define-fun Hyp.passes.count ((|past(count <= v)@0| Bool) (|past(count >= v)@1| Bool) (count@2 Int) (v@3 Int) (|past(count == v)@4| Bool)) Bool (=> (and |past(count <= v)@0| |past(count >= v)@1|) |past(count == v)@4|))
(define-fun Violated ((clause Int)) Bool false)
