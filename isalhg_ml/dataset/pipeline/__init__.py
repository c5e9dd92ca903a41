"""The three stages of a build.

`encoding` turns inputs into runs: files of classes sorted by class id. `partitions` divides the
runs into ranges of class ids that fit in memory. `writing` merges each range and writes its rows.
"""
