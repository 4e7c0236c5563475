"""Files as people save them.

The first lines settle one `Reading`: `layout` finds the delimiter and the header, and `roles` what each
column is for. `body` then hands over the columns a block at a time, and the reading tells the user.
"""
