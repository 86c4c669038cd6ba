"""`make validate`: the solver against exact solutions, measurements and other codes."""
