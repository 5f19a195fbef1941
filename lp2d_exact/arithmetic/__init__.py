"""The number layer: how numbers are read, stored, signed and handed back, all without rounding."""
