; increment.node-invariant.4 (node-invariant), counter.hind:27:10
; Claim: this step keeps the inferred invariant of every published node
; Source: else FAA(Counter->right, 1);
; Lines on the way: 25, 26, 27
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(assert false)
(check-sat)
(exit)
