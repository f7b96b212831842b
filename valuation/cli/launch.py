"""Opening the app."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
DEFAULTS = {
    "STREAMLIT_SERVER_ADDRESS": "--server.address=localhost",
    "STREAMLIT_SERVER_SHOW_EMAIL_PROMPT": "--server.showEmailPrompt=false",
}


def app_path() -> Path:
    """`app.py` in a wheel or a checkout. Streamlit finds the pages and the theme beside it."""
    packaged = PACKAGE / "_app" / "app.py"
    return packaged if packaged.is_file() else PACKAGE.parent / "app.py"


def launch(options: list[str]) -> int:
    """Run Streamlit in this process. Of two values for one option it takes the later: the user's."""
    from streamlit.web.cli import main

    defaults = [option for variable, option in DEFAULTS.items() if not os.environ.get(variable)]
    main(["run", str(app_path()), *defaults, *options], prog_name="streamlit")
    return 0
