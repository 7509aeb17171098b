; bench/levels/from_root.pl for CLIPS, after roads.clp. The benchmark calls (go N).

(deftemplate live (slot node))

(defrule further
  (logical (live (node ?x)) (edge (from ?x) (to ?y)))
  =>
  (assert (live (node ?y))))

(defrule yes
  ?ask <- (ask (node ?x))
  (live (node ?x))
  =>
  (retract ?ask)
  (bind ?*yes* (+ ?*yes* 1)))

(deffunction go (?n)
  (assert (live (node 0)))
  (drive rooted ?n))

(deffunction answer ()
  (printout t ?*yes* "-" (length$ (find-all-facts ((?f live)) TRUE))))
