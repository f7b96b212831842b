"""WACC Lab's home page and entry point: `streamlit run app.py`."""

from valuation.web.frame import show
from valuation.web.views.home import PAGE

show(PAGE)
