"""The feasible set itself: its shape in the plane, its projections, and the rows that define it."""
