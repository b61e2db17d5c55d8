"""The checker of proofs. It computes exactly, needs only numpy, and trusts nothing that it reads.

A proof is a tree. Each node proves a bound for one problem, and may hand smaller problems to its
children. The manual's page "The proof format" specifies it. Read the modules in this order:

1. `arrays` and `tree` read the file, and `problem`, `graph` and `program` what it is about.
2. `check` is the entry. It gives each node to the rule for its tag.
3. `rules` has a file for each kind of node.
4. `squares` has the terms of a sum of squares, and `searches` the exhaustive search.
5. `__main__` prints what an exported proof shows.
"""
