; The inferred solution of system.smt2.
(define-fun Rely ((|old(Raised)@0| Bool) (Raised@1 Bool)) Bool true)
(define-fun Violated ((clause Int)) Bool false)
