; bench/workloads/sweep.pl for CLIPS. The benchmark calls (go N).

(deftemplate blob (slot id))
(deftemplate ref (slot id) (slot blob))
(deftemplate release (slot id))

(defrule release
  (declare (salience 10))
  ?release <- (release (id ?id))
  ?ref <- (ref (id ?id))
  =>
  (retract ?release ?ref))

(defrule release-nothing
  ?release <- (release)
  =>
  (retract ?release))

(defrule sweep
  ?blob <- (blob (id ?id))
  (not (ref (blob ?id)))
  =>
  (retract ?blob))

(deffunction go (?n)
  (loop-for-count (?i 1 ?n)
    (bind ?blob (mod (* ?i ?i 7919) 50021))
    (assert (ref (id ?i) (blob ?blob)) (blob (id ?blob)) (release (id (- ?i 20000))))
    (run)))

(deffunction answer ()
  (printout t (length$ (find-all-facts ((?b blob)) TRUE))))
