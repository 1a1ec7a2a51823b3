; The Horn clauses of flag.hind. If they are sat, it is linearizable.
;   Rely: what other threads may do to the globals
(set-logic HORN)
(declare-fun Rely (Bool Bool) Bool)
(declare-fun Violated (Int) Bool)

; rely.interference.1 (interference), flag.hind:10:1
; Claim: what other threads may do to the globals includes doing nothing
(assert
  (forall ((MIN Int) (MAX Int) (Raised@1 Bool) (Raised@1.2 Bool))
    (=> (and
      (and
        (< MIN MAX)
        (= Raised@1.2 Raised@1)))
      (Rely Raised@1 Raised@1.2))))

; rely.interference.2 (interference), flag.hind:10:1
; Claim: what other threads may do to the globals is closed under repetition
(assert
  (forall ((MIN Int) (MAX Int) (Raised@1 Bool) (Raised@2 Bool) (Raised@3 Bool))
    (=> (and
      (Rely Raised@1 Raised@2)
      (Rely Raised@2 Raised@3)
      (< MIN MAX))
      (Rely Raised@1 Raised@3))))

; raise.interference.1 (interference), flag.hind:11:16
; Claim: this step changes the globals only as other threads expect
(assert
  (forall ((MIN Int) (MAX Int) (Raised@1 Bool) (Raised@1.2 Bool))
    (=> (and
      (and
        (< MIN MAX)
        Raised@1.2))
      (Rely Raised@1 Raised@1.2))))

; query
; Claim: no goal is violated
(assert
  (forall ((clause Int))
    (=> (and
      (Violated clause)
      true)
      false)))

(check-sat)
(exit)
