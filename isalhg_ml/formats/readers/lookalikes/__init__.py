"""Whether rows look like edges. Almost any text can be split into rows, so this asks for evidence.

Edges have several members, their ids are of one kind, ids come up again, and no line or
column is special.
"""
