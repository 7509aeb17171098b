; bench/inputs/roads.pl for CLIPS, without cycles. from_root.clp or all_pairs.clp comes after it.

(deftemplate edge (slot id) (slot from) (slot to))
(deftemplate cut (slot id))
(deftemplate ask (slot node))
(defglobal ?*yes* = 0)

(defrule cut
  ?cut <- (cut (id ?k))
  ?edge <- (edge (id ?k))
  =>
  (retract ?cut ?edge))

(defrule no
  (declare (salience -1))
  ?ask <- (ask)
  =>
  (retract ?ask))

(deffunction add (?shape ?n ?k)
  (bind ?hash (mod (+ (* ?k ?k 7919) (* ?k 104729)) 1000003))
  (if (eq ?shape rooted)
   then
     (bind ?to (+ 1 (mod (* ?k 37) ?n)))
     (bind ?from (if (= (mod ?hash 4) 0) then (- 0 ?to) else (mod (div ?hash 4) ?to)))
   else
     (bind ?from (mod (* ?k 37) ?n))
     (bind ?to (+ ?from 1 (mod ?hash 12))))
  (assert (edge (id ?k) (from ?from) (to ?to)))
  (run))

(deffunction drive (?shape ?n)
  (loop-for-count (?k 1 (* 2 ?n)) (add ?shape ?n ?k))
  (loop-for-count (?k (+ (* 2 ?n) 1) (* 6 ?n))
    (assert (cut (id (- ?k (* 2 ?n)))))
    (run)
    (add ?shape ?n ?k)
    (assert (ask (node (mod (* ?k 11) ?n))))
    (run)))
