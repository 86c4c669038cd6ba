"""The parts of the comparison of formc with FFCx."""
