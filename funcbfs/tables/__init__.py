"""Where a table's header and ends are, for files and frames alike. docs/formats.md has the rule.

`ends` applies it. `headers` knows what names declare, and `statistics` what the rows suggest.
`top_rows`, `first_row` and `matrix` tell what else a table may begin with, or be.
"""
