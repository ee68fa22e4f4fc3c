"""The MPS format, fixed and free.

Reading goes from words to `sections`, and from each section's lines to `cards` of six fields. Only
`cards` knows where the two layouts put their fields. `rows`, `columns`, `sides` and `bounds` read
the cards of their sections, and `reader` makes a model of the results.
"""
