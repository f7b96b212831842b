"""Class questions, derivations and practice problems, free of Streamlit."""
