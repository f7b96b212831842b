"""The yardstick: one field and one figure, then as many charts, tables and controls as the address asks for.

Their shapes are fixed. The field scales their numbers, since a browser redraws nothing that is unchanged.
"""

import time

import streamlit as st

charts, tables, boxes, buttons = (
    int(st.query_params.get(name, 0)) for name in ("charts", "tables", "boxes", "buttons")
)
st.set_page_config(layout="wide")
rate = float(st.text_input("Ku", "12", key="ku"))
st.container(key="headline").metric("Value", f"{100_000 / rate:,.2f}")

if boxes or buttons:
    time.sleep(0.3)  # These never change, and are not even sent until the figure has long been drawn.
    for place in range(boxes):
        st.text_input(f"Box {place}", "1")
    for place in range(buttons):
        st.button(f"Button {place}")
if charts:
    import plotly.graph_objects as go

    columns = st.columns(2)
    for place in range(charts):
        lines = [go.Scatter(y=[rate * (year + line) for year in range(10)]) for line in range(3)]
        columns[place % 2].plotly_chart(go.Figure(lines), height=380, key=f"chart_{place}")
for place in range(tables):
    cells = "".join(f"<td>{rate * (year + place):,.2f}</td>" for year in range(10))
    st.html(f"<table>{f'<tr>{cells}</tr>' * 6}</table>")
