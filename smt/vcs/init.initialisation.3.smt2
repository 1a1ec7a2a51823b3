; init.initialisation.3 (initialisation), counter.hind:19:1
; Claim: __init__ establishes the inferred invariant of every published node
; Source: void __init__() {
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(assert false)
(check-sat)
(exit)
