"""The address /clusters, which leads to the Tune page."""

import streamlit as st

from pages.components.shell.frame import TUNE

st.switch_page(TUNE.script, query_params={name: st.query_params.get_all(name) for name in st.query_params})
