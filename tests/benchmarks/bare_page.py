"""The least that Streamlit can do: one slider, one figure and one three-point line. It is the app's peer."""

import pandas as pd
import streamlit as st

cost = st.sidebar.slider("Battery cost", 0, 500, 250)
st.header("A bare page")
st.metric("Cost", cost)
st.vega_lite_chart(
    spec={
        "datasets": {"points": pd.DataFrame({"x": [0, 1, 2], "y": [100, cost, 500]})},
        "data": {"name": "points"},
        "mark": "line",
        "encoding": {axis: {"field": axis, "type": "quantitative"} for axis in "xy"},
    }
)
