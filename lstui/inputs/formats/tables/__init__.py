"""Tables of cells, from text, sheets and arrays. `layouts` has the rule by which they are read."""
