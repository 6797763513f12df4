"""Analysis of a sweep's frames: growth exponents, rankings, tables, and a verdict on each law and claim.

A *series* is one family with one set of parameters, one shuffle setting and one start, over all sizes and seeds.
A ranking goes from `cases` through `ratios` to `ranking`, and the tables and headlines only format it.
A run's `target` is the number of vertices that was asked for, and `vertices` is the number that its graph has.
"""
