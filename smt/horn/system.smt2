; The Horn clauses of counter.hind. If they are sat, it is linearizable.
;   Inv: the invariant of the globals
;   Inv.Cells*: the invariant of every published Cells
;   Rely.Cells*: what other threads may do to a published Cells
;   Hyp.passes.count: the values that count passes through
(set-logic HORN)
(declare-fun Inv (Int Int Int Int) Bool)
(declare-fun Inv.Cells* (Int Int Int Int Bool) Bool)
(declare-fun Rely.Cells* (Int Int Int Int Bool) Bool)
(declare-fun Hyp.passes.count (Bool Bool Int Int Bool) Bool)
(declare-fun Violated (Int) Bool)

; init.initialisation.1 (initialisation), counter.hind:19:1
; Claim: count == 0 holds after __init__
(assert
  (forall ((MIN Int) (MAX Int) (malloc.1 Int) (NULL.Cells* Int) (clause Int))
    (=> false
      (Violated clause))))

; init.initialisation.2 (initialisation), counter.hind:19:1
; Claim: __init__ establishes the inferred invariant of the globals
(assert
  (forall ((MIN Int) (MAX Int) (malloc.1 Int) (NULL.Cells* Int) (Counter->left@2 Int) (Counter->right@3 Int))
    (=> (and
        (< MIN MAX)
        (not (= malloc.1 NULL.Cells*))
        (= Counter->left@2 0)
        (= Counter->right@3 Counter->left@2))
      (Inv malloc.1 NULL.Cells* Counter->left@2 Counter->right@3))))

; init.initialisation.3 (initialisation), counter.hind:19:1
; Claim: __init__ establishes the inferred invariant of every published node
(assert
  (forall ((MIN Int) (MAX Int) (malloc.1 Int) (NULL.Cells* Int) (anyNode.1 Int) (_published@6 Bool) (left@1 Int) (left@4 Int) (right@1 Int) (right@5 Int) (guard Bool))
    (=> (and
        (< MIN MAX)
        (not (= malloc.1 NULL.Cells*))
        _published@6
        (= _published@6 (and (not (= malloc.1 NULL.Cells*)) (= anyNode.1 malloc.1)))
        (= left@4 (ite (= anyNode.1 malloc.1) 0 left@1))
        (= right@5 (ite (= anyNode.1 malloc.1) 0 right@1))
        guard)
      (Inv.Cells* anyNode.1 malloc.1 left@4 right@5 guard))))

; rely.interference.1 (interference), counter.hind:4:1
; Claim: what other threads may do to every published node includes doing nothing
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (anyNode.1 Int) (_published@1.3 Bool) (left@1 Int) (right@1 Int) (left@1.2 Int) (right@1.2 Int) (|old(x->left)@1| Int) (|old(x->right)@3| Int) (guard Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* anyNode.1 Counter.0 left@1.2 right@1.2 _published@1.3)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        _published@1.3
        (= |old(x->left)@1| left@1.2)
        (= |old(x->right)@3| right@1.2)
        guard
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))
        (=> (= anyNode.1 NULL.Cells*) (= _published@1.3 _published@1))
        (=> (= anyNode.1 Counter.0) (and (= _published@1.3 _published@1.2) (= left@1.2 left@1) (= right@1.2 right@1)))))
      (Rely.Cells* left@1.2 |old(x->left)@1| right@1.2 |old(x->right)@3| guard))))

; rely.interference.2 (interference), counter.hind:4:1
; Claim: what other threads may do to every published node is closed under repetition
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (anyNode.1 Int) (_published@1.3 Bool) (_newlyPublished@2 Bool) (_published@2 Bool) (_newlyPublished@2.2 Bool) (_published@2.2 Bool) (_newlyPublished@3 Bool) (_published@3 Bool) (_newlyPublished@3.2 Bool) (_published@3.2 Bool) (left@1 Int) (right@1 Int) (left@1.2 Int) (right@1.2 Int) (left@2 Int) (right@2 Int) (left@2.2 Int) (right@2.2 Int) (_newlyPublished@2.3 Bool) (_published@2.3 Bool) (left@3 Int) (right@3 Int) (left@3.2 Int) (right@3.2 Int) (_newlyPublished@3.3 Bool) (_published@3.3 Bool) (guard Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* anyNode.1 Counter.0 left@1.2 right@1.2 _published@1.3)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Inv Counter.0 NULL.Cells* left@2 right@2)
      (Inv.Cells* anyNode.1 Counter.0 left@2.2 right@2.2 _published@2.3)
      (Inv.Cells* Counter.0 Counter.0 left@2 right@2 _published@2.2)
      (Inv Counter.0 NULL.Cells* left@3 right@3)
      (Inv.Cells* anyNode.1 Counter.0 left@3.2 right@3.2 _published@3.3)
      (Inv.Cells* Counter.0 Counter.0 left@3 right@3 _published@3.2)
      (Rely.Cells* left@2.2 left@1.2 right@2.2 right@1.2 guard)
      (Rely.Cells* left@3.2 left@2.2 right@3.2 right@2.2 guard)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        _published@1.3
        (not _published@2)
        (or (= Counter.0 NULL.Cells*) _published@2.2)
        (not _published@3)
        (or (= Counter.0 NULL.Cells*) _published@3.2)
        (= _published@2 (or _published@1 _newlyPublished@2))
        (= _published@2.2 (or _published@1.2 _newlyPublished@2.2))
        (= _published@3 (or _published@2 _newlyPublished@3))
        (= _published@3.2 (or _published@2.2 _newlyPublished@3.2))
        (= _published@2.3 (or _published@1.3 _newlyPublished@2.3))
        (= _published@3.3 (or _published@2.3 _newlyPublished@3.3))
        guard
        (=> (= Counter.0 NULL.Cells*) (and (= _published@1.2 _published@1) (= _newlyPublished@2.2 _newlyPublished@2) (= _newlyPublished@3.2 _newlyPublished@3)))
        (=> (= anyNode.1 NULL.Cells*) (and (= _published@1.3 _published@1) (= _newlyPublished@2.3 _newlyPublished@2) (= _newlyPublished@3.3 _newlyPublished@3)))
        (=> (= anyNode.1 Counter.0) (and (= _published@1.3 _published@1.2) (= left@1.2 left@1) (= right@1.2 right@1) (= left@2.2 left@2) (= right@2.2 right@2) (= _newlyPublished@2.3 _newlyPublished@2.2) (= left@3.2 left@3) (= right@3.2 right@3) (= _newlyPublished@3.3 _newlyPublished@3.2)))))
      (Rely.Cells* left@3.2 left@1.2 right@3.2 right@1.2 guard))))

; hindsight.hypothesis-initiation.1 (hypothesis-initiation), counter.hind:19:1
; Claim: the inferred hypotheses can start in any state
(assert
  (forall ((MIN Int) (MAX Int) (observer.1 Int) (UNLOCKED Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (v.1 Int) (_past@1 Bool) (_past@1.3 Bool) (count@2 Int) (_past@1.5 Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not (= observer.1 UNLOCKED))
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (= _past@1 (not (< v.1 (+ left@1 right@1))))
        (= _past@1.3 (not (< (+ left@1 right@1) v.1)))
        (= count@2 (+ left@1 right@1))
        (= _past@1.5 (= (+ left@1 right@1) v.1))
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Hyp.passes.count _past@1 _past@1.3 count@2 v.1 _past@1.5))))

; increment.memory-safety.1 (memory-safety), counter.hind:26:19
; Claim: Counter is not NULL
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (clause Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (= Counter.0 NULL.Cells*)
        (= clause 7)
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Violated clause))))

; increment.linearization.1 (linearization), counter.hind:26:19
; Claim: this step changes the abstract state only as the specification of increment does
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (left@2 Int) (clause Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (not (=> (not (= (+ left@2 right@1) (+ left@1 right@1))) (= (+ left@2 right@1) (+ (+ left@1 right@1) 1))))
        (= left@2 (+ left@1 1))
        (= clause 8)
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Violated clause))))

; increment.interference.1 (interference), counter.hind:26:19
; Claim: this step changes every published node only as other threads expect
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (anyNode.1 Int) (left@1.2 Int) (right@1.2 Int) (_published@1.3 Bool) (left@2 Int) (|old(x->right)@3| Int) (guard Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Inv.Cells* anyNode.1 Counter.0 left@1.2 right@1.2 _published@1.3)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        _published@1.3
        (= left@2 (ite (= anyNode.1 Counter.0) (+ left@1 1) left@1.2))
        (= |old(x->right)@3| right@1.2)
        guard
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))
        (=> (= anyNode.1 NULL.Cells*) (= _published@1.3 _published@1))
        (=> (= anyNode.1 Counter.0) (and (= left@1.2 left@1) (= right@1.2 right@1) (= _published@1.3 _published@1.2)))))
      (Rely.Cells* left@2 left@1.2 right@1.2 |old(x->right)@3| guard))))

; increment.hypothesis-consecution.1 (hypothesis-consecution), counter.hind:26:19
; Claim: this step keeps the inferred hypotheses
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (observer.1 Int) (UNLOCKED Int) (left@1 Int) (right@1 Int) (v.1 Int) (_pastBefore@1 Bool) (_past@1 Bool) (_pastBefore@1.2 Bool) (_past@1.3 Bool) (count@2 Int) (_pastBefore@1.3 Bool) (_past@1.5 Bool) (left@2 Int) (_past@3 Bool) (_past@3.2 Bool) (count@2.2 Int) (_past@3.3 Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Hyp.passes.count _past@1 _past@1.3 count@2 v.1 _past@1.5)
      (Inv Counter.0 NULL.Cells* left@2 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@2 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (not (= observer.1 UNLOCKED))
        (= _past@1 (or _pastBefore@1 (not (< v.1 (+ left@1 right@1)))))
        (= _past@1.3 (or _pastBefore@1.2 (not (< (+ left@1 right@1) v.1))))
        (= count@2 (+ left@1 right@1))
        (= _past@1.5 (or _pastBefore@1.3 (= (+ left@1 right@1) v.1)))
        (= left@2 (+ left@1 1))
        (= _past@3 (or _past@1 (not (< v.1 (+ left@2 right@1)))))
        (= _past@3.2 (or _past@1.3 (not (< (+ left@2 right@1) v.1))))
        (= count@2.2 (+ left@2 right@1))
        (= _past@3.3 (or _past@1.5 (= (+ left@2 right@1) v.1)))
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Hyp.passes.count _past@3 _past@3.2 count@2.2 v.1 _past@3.3))))

; increment.node-invariant.1 (node-invariant), counter.hind:26:19
; Claim: this step keeps the inferred invariant of the globals
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (left@2 Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (= left@2 (+ left@1 1))
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Inv Counter.0 NULL.Cells* left@2 right@1))))

; increment.node-invariant.2 (node-invariant), counter.hind:26:19
; Claim: this step keeps the inferred invariant of every published node
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (anyNode.2 Int) (left@1.2 Int) (right@1.2 Int) (_published@1.3 Bool) (left@2 Int) (guard Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Inv.Cells* anyNode.2 Counter.0 left@1.2 right@1.2 _published@1.3)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        _published@1.3
        (= left@2 (ite (= anyNode.2 Counter.0) (+ left@1 1) left@1.2))
        guard
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))
        (=> (= anyNode.2 NULL.Cells*) (= _published@1.3 _published@1))
        (=> (= anyNode.2 Counter.0) (and (= left@1.2 left@1) (= right@1.2 right@1) (= _published@1.3 _published@1.2)))))
      (Inv.Cells* anyNode.2 Counter.0 left@2 right@1.2 guard))))

; increment.linearization.2 (linearization), counter.hind:28:1
; Claim: increment has taken effect, or else could at some moment have had none
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (left@2 Int) (right@1 Int) (_published@4 Bool) (_published@4.2 Bool) (_pastBefore@1.7 Bool) (_past@1.13 Bool) (_past@3.7 Bool) (left@4 Int) (right@4 Int) (_pastBefore@1.5 Bool) (_past@1.9 Bool) (_past@3.5 Bool) (_pastBefore@1.6 Bool) (_past@1.11 Bool) (_past@3.6 Bool) (count@2 Int) (linearized.2 Bool) (_pastBefore@1.4 Bool) (_past@1.7 Bool) (_past@3.4 Bool) (_past@3.8 Bool) (clause Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Inv Counter.0 NULL.Cells* left@2 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@2 right@1 _published@1.2)
      (Hyp.passes.count _past@3.5 _past@3.6 count@2 left@1 _past@3.7)
      (Inv Counter.0 NULL.Cells* left@4 right@4)
      (Inv.Cells* Counter.0 Counter.0 left@4 right@4 _published@4.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (=> (not (= (+ left@2 right@1) (+ left@1 right@1))) (= (+ left@2 right@1) (+ (+ left@1 right@1) 1)))
        (not _published@4)
        (or (= Counter.0 NULL.Cells*) _published@4.2)
        (=> _past@3.7 (= (+ left@4 right@4) left@1))
        (not (=> (not linearized.2) _past@3.8))
        (= left@2 (+ left@1 1))
        (= _past@1.13 (or _pastBefore@1.7 (= (+ left@1 right@1) left@1)))
        (= _past@3.7 (or _past@1.13 (= (+ left@2 right@1) left@1)))
        (= _past@1.9 (or _pastBefore@1.5 (not (< left@1 (+ left@1 right@1)))))
        (= _past@3.5 (or _past@1.9 (not (< left@1 (+ left@2 right@1)))))
        (= _past@1.11 (or _pastBefore@1.6 (not (< (+ left@1 right@1) left@1))))
        (= _past@3.6 (or _past@1.11 (not (< (+ left@2 right@1) left@1))))
        (= count@2 (+ left@2 right@1))
        (= linearized.2 (not (= (+ left@2 right@1) (+ left@1 right@1))))
        (= _past@1.7 (or _pastBefore@1.4 (= (+ (+ left@1 right@1) 1) (+ left@1 right@1))))
        (= _past@3.4 (or _past@1.7 (= (+ (+ left@2 right@1) 1) (+ left@2 right@1))))
        (= _past@3.8 (or _past@3.4 (and _past@3.7 (= (+ (+ left@4 right@4) 1) (+ left@4 right@4)))))
        (= clause 13)
        (=> (= Counter.0 NULL.Cells*) (and (= _published@1.2 _published@1) (= _published@4.2 _published@4)))))
      (Violated clause))))

; increment.memory-safety.2 (memory-safety), counter.hind:27:10
; Claim: Counter is not NULL
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (clause Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (= Counter.0 NULL.Cells*)
        (= clause 14)
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Violated clause))))

; increment.linearization.3 (linearization), counter.hind:27:10
; Claim: this step changes the abstract state only as the specification of increment does
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (right@5 Int) (clause Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (not (=> (not (= (+ left@1 right@5) (+ left@1 right@1))) (= (+ left@1 right@5) (+ (+ left@1 right@1) 1))))
        (= right@5 (+ right@1 1))
        (= clause 15)
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Violated clause))))

; increment.interference.2 (interference), counter.hind:27:10
; Claim: this step changes every published node only as other threads expect
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (anyNode.3 Int) (left@1.2 Int) (right@1.2 Int) (_published@1.3 Bool) (|old(x->left)@1| Int) (right@5 Int) (guard Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Inv.Cells* anyNode.3 Counter.0 left@1.2 right@1.2 _published@1.3)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        _published@1.3
        (= |old(x->left)@1| left@1.2)
        (= right@5 (ite (= anyNode.3 Counter.0) (+ right@1 1) right@1.2))
        guard
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))
        (=> (= anyNode.3 NULL.Cells*) (= _published@1.3 _published@1))
        (=> (= anyNode.3 Counter.0) (and (= left@1.2 left@1) (= right@1.2 right@1) (= _published@1.3 _published@1.2)))))
      (Rely.Cells* left@1.2 |old(x->left)@1| right@5 right@1.2 guard))))

; increment.hypothesis-consecution.2 (hypothesis-consecution), counter.hind:27:10
; Claim: this step keeps the inferred hypotheses
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (observer.2 Int) (UNLOCKED Int) (left@1 Int) (right@1 Int) (v.2 Int) (_pastBefore@1.8 Bool) (_past@1.15 Bool) (_pastBefore@1.9 Bool) (_past@1.17 Bool) (count@2 Int) (_pastBefore@1.10 Bool) (_past@1.19 Bool) (right@5 Int) (_past@6 Bool) (_past@6.2 Bool) (count@2.2 Int) (_past@6.3 Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Hyp.passes.count _past@1.15 _past@1.17 count@2 v.2 _past@1.19)
      (Inv Counter.0 NULL.Cells* left@1 right@5)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@5 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (not (= observer.2 UNLOCKED))
        (= _past@1.15 (or _pastBefore@1.8 (not (< v.2 (+ left@1 right@1)))))
        (= _past@1.17 (or _pastBefore@1.9 (not (< (+ left@1 right@1) v.2))))
        (= count@2 (+ left@1 right@1))
        (= _past@1.19 (or _pastBefore@1.10 (= (+ left@1 right@1) v.2)))
        (= right@5 (+ right@1 1))
        (= _past@6 (or _past@1.15 (not (< v.2 (+ left@1 right@5)))))
        (= _past@6.2 (or _past@1.17 (not (< (+ left@1 right@5) v.2))))
        (= count@2.2 (+ left@1 right@5))
        (= _past@6.3 (or _past@1.19 (= (+ left@1 right@5) v.2)))
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Hyp.passes.count _past@6 _past@6.2 count@2.2 v.2 _past@6.3))))

; increment.node-invariant.3 (node-invariant), counter.hind:27:10
; Claim: this step keeps the inferred invariant of the globals
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (right@5 Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (= right@5 (+ right@1 1))
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Inv Counter.0 NULL.Cells* left@1 right@5))))

; increment.node-invariant.4 (node-invariant), counter.hind:27:10
; Claim: this step keeps the inferred invariant of every published node
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (anyNode.4 Int) (left@1.2 Int) (right@1.2 Int) (_published@1.3 Bool) (right@5 Int) (guard Bool))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Inv.Cells* anyNode.4 Counter.0 left@1.2 right@1.2 _published@1.3)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        _published@1.3
        (= right@5 (ite (= anyNode.4 Counter.0) (+ right@1 1) right@1.2))
        guard
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))
        (=> (= anyNode.4 NULL.Cells*) (= _published@1.3 _published@1))
        (=> (= anyNode.4 Counter.0) (and (= left@1.2 left@1) (= right@1.2 right@1) (= _published@1.3 _published@1.2)))))
      (Inv.Cells* anyNode.4 Counter.0 left@1.2 right@5 guard))))

; increment.linearization.4 (linearization), counter.hind:28:1
; Claim: increment has taken effect, or else could at some moment have had none
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (right@5 Int) (_published@7 Bool) (_published@7.2 Bool) (_pastBefore@1.7 Bool) (_past@1.13 Bool) (_past@6.7 Bool) (left@7 Int) (right@7 Int) (_pastBefore@1.5 Bool) (_past@1.9 Bool) (_past@6.5 Bool) (_pastBefore@1.6 Bool) (_past@1.11 Bool) (_past@6.6 Bool) (count@2 Int) (linearized.3 Bool) (_pastBefore@1.4 Bool) (_past@1.7 Bool) (_past@6.4 Bool) (_past@6.8 Bool) (clause Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Inv Counter.0 NULL.Cells* left@1 right@5)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@5 _published@1.2)
      (Hyp.passes.count _past@6.5 _past@6.6 count@2 right@1 _past@6.7)
      (Inv Counter.0 NULL.Cells* left@7 right@7)
      (Inv.Cells* Counter.0 Counter.0 left@7 right@7 _published@7.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (=> (not (= (+ left@1 right@5) (+ left@1 right@1))) (= (+ left@1 right@5) (+ (+ left@1 right@1) 1)))
        (not _published@7)
        (or (= Counter.0 NULL.Cells*) _published@7.2)
        (=> _past@6.7 (= (+ left@7 right@7) right@1))
        (not (=> (not linearized.3) _past@6.8))
        (= right@5 (+ right@1 1))
        (= _past@1.13 (or _pastBefore@1.7 (= (+ left@1 right@1) right@1)))
        (= _past@6.7 (or _past@1.13 (= (+ left@1 right@5) right@1)))
        (= _past@1.9 (or _pastBefore@1.5 (not (< right@1 (+ left@1 right@1)))))
        (= _past@6.5 (or _past@1.9 (not (< right@1 (+ left@1 right@5)))))
        (= _past@1.11 (or _pastBefore@1.6 (not (< (+ left@1 right@1) right@1))))
        (= _past@6.6 (or _past@1.11 (not (< (+ left@1 right@5) right@1))))
        (= count@2 (+ left@1 right@5))
        (= linearized.3 (not (= (+ left@1 right@5) (+ left@1 right@1))))
        (= _past@1.7 (or _pastBefore@1.4 (= (+ (+ left@1 right@1) 1) (+ left@1 right@1))))
        (= _past@6.4 (or _past@1.7 (= (+ (+ left@1 right@5) 1) (+ left@1 right@5))))
        (= _past@6.8 (or _past@6.4 (and _past@6.7 (= (+ (+ left@7 right@7) 1) (+ left@7 right@7)))))
        (= clause 20)
        (=> (= Counter.0 NULL.Cells*) (and (= _published@1.2 _published@1) (= _published@7.2 _published@7)))))
      (Violated clause))))

; read.memory-safety.1 (memory-safety), counter.hind:31:16
; Claim: Counter is not NULL
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (left@1 Int) (right@1 Int) (clause Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (= Counter.0 NULL.Cells*)
        (= clause 21)
        (=> (= Counter.0 NULL.Cells*) (= _published@1.2 _published@1))))
      (Violated clause))))

; read.linearization.1 (linearization), counter.hind:33:5
; Claim: the specification of read gives this result at some moment of the call
(assert
  (forall ((MIN Int) (MAX Int) (NULL.Cells* Int) (_published@1 Bool) (Counter.0 Int) (_published@1.2 Bool) (_newlyPublished@2 Bool) (_published@2 Bool) (_newlyPublished@2.2 Bool) (_published@2.2 Bool) (_published@3 Bool) (_published@3.2 Bool) (left@1 Int) (right@2 Int) (arg Int) (_pastBefore@1 Bool) (right@1 Int) (_past@1 Bool) (_pastBefore@2 Bool) (left@2 Int) (_past@2 Bool) (left@3 Int) (right@3 Int) (_published@4 Bool) (_published@4.2 Bool) (_pastBefore@1.2 Bool) (_past@1.2 Bool) (_pastBefore@2.2 Bool) (_past@2.2 Bool) (_past@2.6 Bool) (left@4 Int) (right@4 Int) (_published@5 Bool) (_published@5.2 Bool) (_pastBefore@1.3 Bool) (_past@1.3 Bool) (_pastBefore@2.3 Bool) (_past@2.3 Bool) (_past@2.6.2 Bool) (_past@2.9 Bool) (left@5 Int) (right@5 Int) (_pastBefore@1.2.2 Bool) (_past@1.3.2 Bool) (_pastBefore@2.2.2 Bool) (_past@2.2.2 Bool) (_pastBefore@1.3.2 Bool) (_past@1.5 Bool) (_pastBefore@2.3.2 Bool) (_past@2.3.2 Bool) (count@2 Int) (_pastBefore@1.2.3 Bool) (_past@1.3.3 Bool) (_pastBefore@2.2.3 Bool) (_past@2.2.3 Bool) (_past@2.4 Bool) (_pastBefore@1.3.3 Bool) (_past@1.5.2 Bool) (_pastBefore@2.3.3 Bool) (_past@2.3.3 Bool) (_past@2.5 Bool) (_pastBefore@1.2.4 Bool) (_past@1.3.4 Bool) (_pastBefore@2.2.4 Bool) (_past@2.2.4 Bool) (_past@2.4.2 Bool) (_past@2.7 Bool) (_pastBefore@1.3.4 Bool) (_past@1.5.3 Bool) (_pastBefore@2.3.4 Bool) (_past@2.3.4 Bool) (_past@2.5.2 Bool) (_past@2.8 Bool) (_past@2.6.3 Bool) (_past@2.9.2 Bool) (_past@2.10 Bool) (clause Int))
    (=> (and
      (Inv Counter.0 NULL.Cells* left@1 right@1)
      (Inv.Cells* Counter.0 Counter.0 left@1 right@1 _published@1.2)
      (Rely.Cells* left@2 left@1 right@2 right@1 _published@1.2)
      (Inv Counter.0 NULL.Cells* left@2 right@2)
      (Inv.Cells* Counter.0 Counter.0 left@2 right@2 _published@2.2)
      (Hyp.passes.count _past@2.2.2 _past@2.3.2 count@2 arg _past@2)
      (Inv Counter.0 NULL.Cells* left@3 right@3)
      (Inv.Cells* Counter.0 Counter.0 left@3 right@3 _published@3.2)
      (Hyp.passes.count _past@2.4 _past@2.5 count@2 right@2 _past@2.6)
      (Inv Counter.0 NULL.Cells* left@4 right@4)
      (Inv.Cells* Counter.0 Counter.0 left@4 right@4 _published@4.2)
      (Hyp.passes.count _past@2.7 _past@2.8 count@2 left@1 _past@2.9)
      (Inv Counter.0 NULL.Cells* left@5 right@5)
      (Inv.Cells* Counter.0 Counter.0 left@5 right@5 _published@5.2)
      (and
        (< MIN MAX)
        (not _published@1)
        (or (= Counter.0 NULL.Cells*) _published@1.2)
        (not (= Counter.0 NULL.Cells*))
        (not _published@2)
        (or (= Counter.0 NULL.Cells*) _published@2.2)
        (not _published@3)
        (or (= Counter.0 NULL.Cells*) _published@3.2)
        (=> _past@2 (= (+ left@3 right@3) (+ left@1 right@2)))
        (not _published@4)
        (or (= Counter.0 NULL.Cells*) _published@4.2)
        (=> _past@2.6 (= (+ left@4 right@4) right@2))
        (not _published@5)
        (or (= Counter.0 NULL.Cells*) _published@5.2)
        (=> _past@2.9 (= (+ left@5 right@5) left@1))
        (not _past@2.10)
        (= _published@2 (or _published@1 _newlyPublished@2))
        (= _published@2.2 (or _published@1.2 _newlyPublished@2.2))
        (= arg (+ left@1 right@2))
        (= _past@1 (or _pastBefore@1 (= (+ left@1 right@1) arg)))
        (= _past@2 (or _past@1 (or _pastBefore@2 (= (+ left@2 right@2) arg))))
        (= _past@1.2 (or _pastBefore@1.2 (= (+ left@1 right@1) right@2)))
        (= _past@2.2 (or _past@1.2 (or _pastBefore@2.2 (= (+ left@2 right@2) right@2))))
        (= _past@2.6 (or _past@2.2 (and _past@2 (= (+ left@3 right@3) right@2))))
        (= _past@1.3 (or _pastBefore@1.3 (= (+ left@1 right@1) left@1)))
        (= _past@2.3 (or _past@1.3 (or _pastBefore@2.3 (= (+ left@2 right@2) left@1))))
        (= _past@2.6.2 (or _past@2.3 (and _past@2 (= (+ left@3 right@3) left@1))))
        (= _past@2.9 (or _past@2.6.2 (and _past@2.6 (= (+ left@4 right@4) left@1))))
        (= _past@1.3.2 (or _pastBefore@1.2.2 (not (< arg (+ left@1 right@1)))))
        (= _past@2.2.2 (or _past@1.3.2 (or _pastBefore@2.2.2 (not (< arg (+ left@2 right@2))))))
        (= _past@1.5 (or _pastBefore@1.3.2 (not (< (+ left@1 right@1) arg))))
        (= _past@2.3.2 (or _past@1.5 (or _pastBefore@2.3.2 (not (< (+ left@2 right@2) arg)))))
        (= count@2 (+ left@2 right@2))
        (= _past@1.3.3 (or _pastBefore@1.2.3 (not (< right@2 (+ left@1 right@1)))))
        (= _past@2.2.3 (or _past@1.3.3 (or _pastBefore@2.2.3 (not (< right@2 (+ left@2 right@2))))))
        (= _past@2.4 (or _past@2.2.3 (and _past@2 (not (< right@2 (+ left@3 right@3))))))
        (= _past@1.5.2 (or _pastBefore@1.3.3 (not (< (+ left@1 right@1) right@2))))
        (= _past@2.3.3 (or _past@1.5.2 (or _pastBefore@2.3.3 (not (< (+ left@2 right@2) right@2)))))
        (= _past@2.5 (or _past@2.3.3 (and _past@2 (not (< (+ left@3 right@3) right@2)))))
        (= _past@1.3.4 (or _pastBefore@1.2.4 (not (< left@1 (+ left@1 right@1)))))
        (= _past@2.2.4 (or _past@1.3.4 (or _pastBefore@2.2.4 (not (< left@1 (+ left@2 right@2))))))
        (= _past@2.4.2 (or _past@2.2.4 (and _past@2 (not (< left@1 (+ left@3 right@3))))))
        (= _past@2.7 (or _past@2.4.2 (and _past@2.6 (not (< left@1 (+ left@4 right@4))))))
        (= _past@1.5.3 (or _pastBefore@1.3.4 (not (< (+ left@1 right@1) left@1))))
        (= _past@2.3.4 (or _past@1.5.3 (or _pastBefore@2.3.4 (not (< (+ left@2 right@2) left@1)))))
        (= _past@2.5.2 (or _past@2.3.4 (and _past@2 (not (< (+ left@3 right@3) left@1)))))
        (= _past@2.8 (or _past@2.5.2 (and _past@2.6 (not (< (+ left@4 right@4) left@1)))))
        (= _past@2.6.3 (or _past@2 (and _past@2 (= (+ left@3 right@3) arg))))
        (= _past@2.9.2 (or _past@2.6.3 (and _past@2.6 (= (+ left@4 right@4) arg))))
        (= _past@2.10 (or _past@2.9.2 (and _past@2.9 (= (+ left@5 right@5) arg))))
        (= clause 22)
        (=> (= Counter.0 NULL.Cells*) (and (= _published@1.2 _published@1) (= _newlyPublished@2.2 _newlyPublished@2) (= _published@3.2 _published@3) (= _published@4.2 _published@4) (= _published@5.2 _published@5)))
        (=> (= right@2 arg) (and (= _pastBefore@1.2 _pastBefore@1) (= _pastBefore@2.2 _pastBefore@2) (= _pastBefore@1.2.3 _pastBefore@1.2.2) (= _pastBefore@2.2.3 _pastBefore@2.2.2) (= _pastBefore@1.3.3 _pastBefore@1.3.2) (= _pastBefore@2.3.3 _pastBefore@2.3.2)))
        (=> (= left@1 arg) (and (= _pastBefore@1.3 _pastBefore@1) (= _pastBefore@2.3 _pastBefore@2) (= _pastBefore@1.2.4 _pastBefore@1.2.2) (= _pastBefore@2.2.4 _pastBefore@2.2.2) (= _pastBefore@1.3.4 _pastBefore@1.3.2) (= _pastBefore@2.3.4 _pastBefore@2.3.2)))
        (=> (= left@1 right@2) (and (= _pastBefore@1.3 _pastBefore@1.2) (= _pastBefore@2.3 _pastBefore@2.2) (= _pastBefore@1.2.4 _pastBefore@1.2.3) (= _pastBefore@2.2.4 _pastBefore@2.2.3) (= _pastBefore@1.3.4 _pastBefore@1.3.3) (= _pastBefore@2.3.4 _pastBefore@2.3.3)))))
      (Violated clause))))

; Inv.Cells*.guard
; Claim: Inv.Cells* holds wherever its guard is false
(assert
  (forall ((x@0 Int) (Counter@1 Int) (x->left@2 Int) (x->right@3 Int) (guard Bool))
    (=> (not guard)
      (Inv.Cells* x@0 Counter@1 x->left@2 x->right@3 guard))))

; Rely.Cells*.guard
; Claim: Rely.Cells* holds wherever its guard is false
(assert
  (forall ((x->left@0 Int) (|old(x->left)@1| Int) (x->right@2 Int) (|old(x->right)@3| Int) (guard Bool))
    (=> (not guard)
      (Rely.Cells* x->left@0 |old(x->left)@1| x->right@2 |old(x->right)@3| guard))))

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
