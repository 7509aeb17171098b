; bench/levels/all_pairs.pl for CLIPS, after roads.clp. The benchmark calls (go N).

(deftemplate reach (slot from) (slot to))

(defrule direct
  (logical (edge (from ?x) (to ?y)))
  =>
  (assert (reach (from ?x) (to ?y))))

(defrule further
  (logical (reach (from ?x) (to ?y)) (edge (from ?y) (to ?z)))
  =>
  (assert (reach (from ?x) (to ?z))))

(defrule yes
  ?ask <- (ask (node ?x))
  (reach (from 0) (to ?x))
  =>
  (retract ?ask)
  (bind ?*yes* (+ ?*yes* 1)))

(deffunction go (?n)
  (drive banded ?n))

(deffunction answer ()
  (printout t ?*yes* "-" (length$ (find-all-facts ((?f reach)) TRUE))))
