; rely.interference.2 (interference), flag.hind:10:1
; Claim: what other threads may do to the globals is closed under repetition
; Source: void __init__() { Raised = false; }
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(assert false)
(check-sat)
(exit)
