"""A file for each algorithm, and the layers of speed around them. `dispatch.solve` picks one.

Every algorithm answers the same question, set out in `goals.py`. `canonical.py` turns such answers
into the canonical result, so that is written once too.
"""
