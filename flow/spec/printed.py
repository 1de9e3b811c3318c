"""The keys of [filter] for the printed low-pass methods whose lines differ in length."""

from stripflow.spec.filter import FilterTable


class SteppedTable(FilterTable):
    pass


class TrapsTable(FilterTable):
    pass
