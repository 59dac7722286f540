"""The problem to solve: design, labels, lambdas, folds and settings."""
