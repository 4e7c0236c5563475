"""Detection: from a file's first lines and the flags to a plan.

Each decision is a pure function. It is skipped if a flag has made the decision, and it returns a `Guess`
if another choice is plausible.
"""

from ..plan import Plan
from .category_roles import with_category_roles
from .count_roles import with_count_roles
from .lists import typed_lists_as_rows
from .orientation import detect_orientation
from .pooling import with_pooling_checked
from .table import detect_table
from .value_roles import with_value_roles

__all__ = ["detect_orientation", "detect_roles", "detect_table", "typed_lists_as_rows"]
_WITH_ROLES = {"counts": with_count_roles, "tally": with_category_roles, "fit": with_value_roles}


def detect_roles(plan: Plan) -> Plan:
    return with_pooling_checked(_WITH_ROLES[plan.job](plan))
