; bench/workloads/seating.pl for CLIPS. The benchmark asserts the guests and calls (go N).

(deftemplate guest (slot name) (slot sex) (slot hobby))
(deftemplate seating (slot id) (slot seat) (slot name))
(deftemplate path (slot id) (slot name) (slot seat))
(deftemplate chosen (slot id) (slot name) (slot hobby))

(defrule finish
  (declare (salience 10))
  ?phase <- (extend)
  (last-seat ?seat)
  (seating (id ?id) (seat ?seat))
  =>
  (retract ?phase)
  (assert (finished ?id)))

(defrule extend
  ?phase <- (extend)
  (seating (id ?id) (seat ?seat) (name ?guest))
  (guest (name ?guest) (sex ?sex) (hobby ?hobby))
  (guest (name ?next) (sex ~?sex) (hobby ?hobby))
  ?count <- (count ?new)
  (not (path (id ?id) (name ?next)))
  (not (chosen (id ?id) (name ?next) (hobby ?hobby)))
  =>
  (retract ?phase ?count)
  (assert (seating (id ?new) (seat (+ ?seat 1)) (name ?next))
          (path (id ?new) (name ?next) (seat (+ ?seat 1)))
          (chosen (id ?id) (name ?next) (hobby ?hobby))
          (count (+ ?new 1))
          (copy ?id ?new)))

(defrule copy
  (declare (salience 10))
  (copy ?from ?to)
  (path (id ?from) (name ?guest) (seat ?seat))
  (not (path (id ?to) (name ?guest)))
  =>
  (assert (path (id ?to) (name ?guest) (seat ?seat))))

(defrule copied
  ?phase <- (copy ? ?)
  =>
  (retract ?phase)
  (assert (extend)))

(deffunction go (?n)
  (assert (last-seat ?n) (seating (id 1) (seat 1) (name 1)) (path (id 1) (name 1) (seat 1)) (count 2) (extend))
  (run))

(deffunction answer ()
  (printout t "[")
  (do-for-all-facts ((?done finished) (?p path)) (= ?p:id (nth$ 1 ?done:implied))
    (printout t ?p:seat "-" ?p:name ","))
  (printout t "end]"))
