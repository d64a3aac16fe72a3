"""What every page starts with. Each page stands alone, so any of them can be a server's first request."""

import re

import streamlit as st

from engine.studies import STUDIES

# Tighter than the default, so that the answer and the first curves fit 1440 × 900.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 0.6rem 2rem 2rem; }
[data-testid="stHeader"] { background: transparent; }
.st-key-title-bar { min-height: 2.5rem; margin-bottom: -1.75rem; padding-right: 2rem; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stWidgetLabelRequired"] { display: none; }
</style>"""


def start_page(title: str) -> None:
    st.set_page_config(f"{title} · Hybrid Explorer", page_icon="⚡", layout="wide", initial_sidebar_state=290)
    st.html(_STYLE)
    with st.sidebar.container(horizontal=True, gap="xsmall"):
        st.page_link("app.py", label="Home", icon=":material/home:")
        for study in STUDIES.values():
            st.page_link(page_of(study.name), label=study.title, icon=":material/tune:")


def page_of(study_name: str) -> str:
    return f"pages/{study_name}.py"


def plain(text: str) -> str:
    """Text that Streamlit's Markdown shows as it is."""
    return re.sub(r"([\\`*_{}\[\]<>#|~$&!:@])", r"\\\1", " ".join(text.split()))
