; (:w1,:w2,:w3) with 1 <= w1/w2 <= 3, 1 <= w1/w3 <= 3, 1 <= w2/w3 <= 3; 1 item
(set-info :smt-lib-version 2.6)
(set-logic QF_LRA)
(declare-const u_1_1 Real) (assert (>= u_1_1 0))
(declare-const u_2_1 Real) (assert (>= u_2_1 0))
(declare-const u_3_1 Real) (assert (>= u_3_1 0))
(assert (and (> u_1_1 0) (and (>= u_1_1 u_2_1) (>= u_2_1 u_1_1)) (and (>= u_1_1 u_3_1) (>= u_3_1 u_1_1))))
(assert false)
(check-sat)
