"""The address /adjust, which leads to the board."""

import streamlit as st

from pages.components.shell.frame import BOARD

st.switch_page(BOARD.script, query_params={name: st.query_params.get_all(name) for name in st.query_params})
