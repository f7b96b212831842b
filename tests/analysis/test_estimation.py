"""Figures are those of Vélez-Pareja and Tham (2005), or follow from its equations."""

import pytest

from valuation import InputError
from valuation.analysis.estimation import CostOfEquity, estimate, relever, unlever
from valuation.web.cost_of_equity.sample import EXAMPLE


def estimates(**changes):
    return estimate(CostOfEquity(**EXAMPLE | changes))


def test_the_papers_proxy_beta():
    found = estimates().by_method["comparables"]
    assert found.beta == pytest.approx(1.12, abs=0.005)
    assert found.asset_beta == pytest.approx(1.3 / 1.52)


def test_the_papers_accounting_returns():
    books = estimates().accounting
    returns = [21.92, 62.12, -1.19, 81.15, 19.85, -10.23, 13.80, 32.48, -6.45, 50.10]
    premiums = [2.0, 43.3, -18.3, 64.1, 9.6, -20.8, 0.0, -1.1, -17.1, 41.7]
    assert 100 * books.returns == pytest.approx(returns, abs=0.005)
    assert 100 * books.premiums == pytest.approx(premiums, abs=0.05)
    assert (books.next_risk_free, books.mean_premium) == pytest.approx((0.09614, 0.10337), abs=5e-6)
    assert books.ke == pytest.approx(0.1995, abs=5e-5)


def test_ku_is_the_weighted_cost_of_debt_and_equity():
    found = estimates(debt=1, equity=3, equity_beta=1.2, debt_beta=0.4, kd=0.06 + 0.4 * 0.06).by_method
    assert (found["capm"].asset_beta, found["capm"].ku, found["capm"].ke) == pytest.approx((1, 0.12, 0.132))
    assert found["accounting"].ku == pytest.approx(0.25 * 0.084 + 0.75 * 0.1995, abs=5e-5)


def test_ku_weighs_the_real_cost_of_debt_whatever_the_debts_beta():
    market = {"risk_free": 0.042, "market_premium": 0.05, "kd": 0.065}
    found = estimates(method="capm", equity_beta=1.15, debt=22.5, equity=77.5, **market).chosen
    assert (found.ke, found.ku) == pytest.approx((0.0995, 0.775 * 0.0995 + 0.225 * 0.065))
    assert found.ke_at(22.5 / 77.5) == pytest.approx(0.0995)


def test_a_country_premium_joins_every_ke_but_that_of_the_books():
    plain, raised = estimates().by_method, estimates(extra_premium=0.03).by_method
    added = {method: raised[method].ke - plain[method].ke for method in plain}
    assert added == pytest.approx({"comparables": 0.03, "capm": 0.03, "accounting": 0, "owner": 0.03})


def test_weighted_betas_count_the_debts_beta_and_hamada_does_not():
    assert unlever(1.4, "ku", 1, 0.3, 0.2) == pytest.approx(0.8)
    assert unlever(1.4, "hamada", 1, 0.3, 0.2) == pytest.approx(1.4 / 1.7)
    for formula in ("ku", "hamada"):
        assert relever(unlever(1.4, formula, 0.6, 0.3, 0.2), formula, 0.6, 0.3, 0.2) == pytest.approx(1.4)


@pytest.mark.parametrize(("average", "beta"), [("mean", 1.0), ("median", 0.8)])
def test_several_comparables(average, beta):
    peers = {"name": ["", "", ""], "beta": [0.7, 1.2, 1.5], "debt": [0, 1, 0], "equity": [1, 1, 1]}
    peers |= {"tax_rate": [0.5] * 3, "debt_beta": [0] * 3}
    assert estimates(comparables=peers, average=average).chosen.asset_beta == pytest.approx(beta)


@pytest.mark.parametrize(("mix", "beta"), [("market", 0.25), ("riskiest", 1.5)])
def test_the_owners_mix_joins_the_risk_free_rate_by_fisher(mix, beta):
    found = estimates(method="owner", mix=mix, mix_share=0.25, riskiest_beta=3).chosen
    assert (found.beta, found.ke) == pytest.approx((beta, 1.06 * (1 + 0.06 * beta) - 1))


def test_ragged_columns_are_refused():
    with pytest.raises(InputError, match="comparables: The columns differ"):
        estimates(comparables=EXAMPLE["comparables"] | {"beta": [1, 2]})
