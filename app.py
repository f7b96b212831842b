"""WACC Lab's home page and entry point: `streamlit run app.py`."""

from valuation.messages import N_
from valuation.web.display.story import Plot, Story
from valuation.web.firm import headlines, plots
from valuation.web.home import firm, invitations, story
from valuation.web.shell.frame import show
from valuation.web.shell.page import Page

STORY = Story(
    field=lambda _case: "debt",
    stops=story.stops,
    batch=firm.batch,
    headlines=story.headline,
    plots={"methods": plots.VALUE_BY_METHOD, "costs": Plot(story.COSTS, story.costs_against_debt)},
)

PAGE = Page(
    slug="home",
    title=N_("Four ways to value a firm, one answer"),
    lead=N_(
        "Interest saves tax, so debt changes what a firm is worth. Four methods count that saving in four "
        "different ways, with no circular reference. Drag the debt, and try to pull them apart."
    ),
    form=firm.FORM,
    example=firm.EXAMPLE,
    evaluate=firm.evaluate,
    inputs=invitations.inputs,
    story=STORY,
    headline=STORY.headline,
    warnings=headlines.warnings,
    actions=invitations.to_your_firm,
    footer=invitations.cards,
)

if __name__ == "__main__":
    show(PAGE)
