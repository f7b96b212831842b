import pytest

from tests.support.pages import headline, open_page, type_in, words


def test_the_firm_is_worth_its_capital_cash_flows_at_ku():
    flows = [300 + 0.35 * 0.09 * debt for debt in (700, 560, 420, 280, 140)]
    worth = sum(flow / 1.14**year for year, flow in enumerate(flows, 1))
    assert headline(open_page("home"))["Firm value"] == f"{worth:,.2f}"


@pytest.mark.parametrize(("ku", "holds"), [("14", True), ("9", False), ("5", False)])
def test_debt_is_said_to_make_equity_dearer_only_while_ku_is_above_kd(ku, holds):
    assert ("makes equity dearer" in words(type_in(open_page("home"), ku=ku))) == holds
