"""For people with a floating-point solver: judge its answers, or stand in for it."""
