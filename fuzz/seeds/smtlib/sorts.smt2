(set-logic ALL) ; a comment
(set-info :inputs "x n")
(declare-const x Real) (declare-fun n () Int) (declare-const |on| Bool)
(define-fun twice ((a Real)) Real (* 2.0 a))
(assert (! (<= 0 n 9) :named assumption1))
(assert (let ((t (twice x))) (=> on (distinct t (/ 1 3) (to_real (mod n 2))))))
(assert (xor on (> (ite on (abs n) (div n 3)) (- 1))))
(check-sat)
