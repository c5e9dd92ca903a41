"""Where a build's tasks run, and how its result is put in place.

An engine runs the tasks. A finished task leaves a receipt, which is what lets a build resume.
"""
