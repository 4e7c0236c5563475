"""NAG's routine g08cgf, and the class counts that it takes.

>>> from chigof import nag
>>> nag.g08cgf([12, 31, 23, 11, 23], [0.2, 0.4, 0.6, 0.8], "U", [0, 1]).ndf
4
"""

from ._nag import frequencies, g08cgf

__all__ = ["frequencies", "g08cgf"]
