"""A solver for θ and θ⁺ of large sparse graphs, which keeps the moment matrix Y as V Vᵀ.

Row i of V is a vector v_i, so that X_ij = v_iᵀv_j. The vector of the constant is v_0 = e_0, and is
not stored. So x_i is the first entry of v_i, and X_ii = x_i says that v_i lies on the sphere with
centre e_0 / 2 and radius ½. Only the constraints X_ij = 0 and X_ij ≥ 0 are left, and they go into
an augmented Lagrangian.

The factorisation is that of Burer and Monteiro, "A nonlinear programming algorithm for solving
semidefinite programs via low-rank factorization" (2003). The spheres are as in Tang and Toh, "A
feasible method for solving an SDP relaxation of the quadratic knapsack problem" (2024).
"""
