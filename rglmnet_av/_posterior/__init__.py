"""From a problem to draws of its models, and what they say of each feature. docs/probabilities.md has the method."""
