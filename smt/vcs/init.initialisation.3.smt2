; init.initialisation.3 (initialisation), counter.hind:19:1
; Claim: __init__ establishes the inferred invariant of every published node
; Source: void __init__() {
; The claim holds if this script is unsat.
(set-info :smt-lib-version 2.6)
(set-logic QF_UFLIA)
(declare-fun MIN () Int)
(declare-fun MAX () Int)
(assert (< MIN MAX))
(declare-sort Cells* 0)
(declare-fun malloc.1 () Cells*)
(declare-fun NULL.Cells* () Cells*)
(assert (not (= malloc.1 NULL.Cells*)))
(assert false)
(check-sat)
(exit)
