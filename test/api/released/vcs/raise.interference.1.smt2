; raise.interference.1 (interference), flag.hind:11:16
; Claim: this step changes the globals only as other threads expect
; Source: void raise() { Raised = true; }
; Lines on the way: 11
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(assert false)
(check-sat)
(exit)
