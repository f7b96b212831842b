"""Practice problems that mark themselves."""

from valuation.messages import N_
from valuation.web.practice.page import show_practice
from valuation.web.shell.frame import show_plain

show_plain(
    "practice",
    N_("Practise with numbers of your own"),
    N_(
        "Work each problem on paper, then check it here. There are no accounts and nothing is stored. "
        "It is for practice and not for grading, since this app can compute every answer."
    ),
    show_practice,
)
