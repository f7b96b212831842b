"""The yardstick: one field and one figure, then as many of Streamlit's charts as the address asks for.

Their shapes are fixed. The field scales their numbers, since a browser redraws nothing that is unchanged.
"""

import streamlit as st

st.set_page_config(layout="wide")
rate = float(st.text_input("Ku", "12", key="ku"))
st.container(key="headline").metric("Value", f"{100_000 / rate:,.2f}")

if charts := int(st.query_params.get("charts", 0)):
    import plotly.graph_objects as go

    columns = st.columns(2)
    for place in range(charts):
        lines = [go.Scatter(y=[rate * (year + line) for year in range(10)]) for line in range(3)]
        columns[place % 2].plotly_chart(go.Figure(lines), height=240, key=f"chart_{place}")
