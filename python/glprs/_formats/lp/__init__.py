"""The CPLEX LP format.

Reading cuts the words into `tokens`, finds the `sections`, and folds signs and colons into
`items`. Each item's kind is one letter, so the grammars in `rows` and `columns` are regular
expressions over those letters, and all else is done on whole arrays.
"""
