"""The keys of [filter] for the printed low-pass methods whose lines differ in length."""

from stripflow.spec.filter import FilterTable


class SteppedTable(FilterTable):
    """Its own job keeps the wide lines from resonating in the required bands."""


class TrapsTable(FilterTable):
    """Its own job places the zeros on the required stop bands."""
