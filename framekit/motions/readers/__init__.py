"""A module per record format. Each has `recognises(head)` and `read(lines)`.

`head` is the start of the file in lower case. A reader raises InputError without the file's name.
"""

from framekit.motions.readers import afad, columns, cosmos, csmip, dyna, itaca, knet, smc

# The first that recognises a file reads it. `columns` takes whatever is left, PEER's AT2 included.
READERS = (dyna, itaca, afad, knet, cosmos, csmip, smc, columns)
