"""The command's file reader.

    bytes -> lines -> detect(first lines, flags) -> Plan -> RowReader -> job -> Report

`text` decodes the bytes. `detect` looks at the first lines and returns an immutable `Plan`. The
`RowReader` in `rows` applies the plan to every line, for all three jobs, and `counts`, `categories` and
`values` accumulate its blocks. The `Report` records what was left out or guessed, and holds the messages.
`source` connects these steps.
"""
