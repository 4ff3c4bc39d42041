"""The depth-layer oxygen model, its compiled solvers and its uncertainty."""
