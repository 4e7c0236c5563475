"""Values in a message's advice, quoted so that they can be pasted into a shell."""

import os
import re
import shlex


def quoted(value: str) -> str:
    """cmd.exe does not strip single quotes, but every shell strips double quotes."""
    if re.fullmatch(r"[\w.,:/+-]+", value):
        return value
    if os.name == "nt":
        # Windows doubles a quote inside quotes, and any backslashes that come before a quote.
        escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", value).replace('"', '""')
        return f'"{escaped}"'
    # Between double quotes, a Unix shell still gives these characters a meaning.
    return shlex.quote(value) if re.search(r'["\\$`!]', value) else f'"{value}"'
