"""The analyst's tools on the page “Your firm”."""
