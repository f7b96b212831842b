"""WACC Lab's home page and entry point: `streamlit run app.py`."""

from valuation.web.home.page import PAGE
from valuation.web.shell.frame import show

show(PAGE)
