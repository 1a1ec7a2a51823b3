; increment.node-invariant.2 (node-invariant), counter.hind:26:19
; Claim: this step keeps the inferred invariant of every published node
; Source: if (nondet()) FAA(Counter->left, 1);
; Lines on the way: 25, 26
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(assert false)
(check-sat)
(exit)
