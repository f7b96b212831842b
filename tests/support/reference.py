"""A second derivation of the model that shares no code and no closed form with the engine.

It works on one scenario file in plain floats. Ke is the root of the balance of returns, target leverage goes
to a general solver, and a growing claim is added up over a horizon of 2**60 years.
"""

import math

import numpy as np
from scipy import optimize


class NoValue(Exception):
    """The definitions have no solution for this scenario."""


def _spread(given, count):
    """One number repeated, or a list padded with zeros."""
    return [*given, *[0.0] * (count - len(given))] if isinstance(given, list | tuple) else [given] * count


def growing_sum(first, rate, growth):
    """The present value of `first`, due in a year and then growing, by doubling the horizon sixty times."""
    if first == 0:
        return 0.0
    total, ratio = first / (1 + rate), (1 + growth) / (1 + rate)
    if not 0 < ratio < 1:
        raise NoValue("the sum diverges")
    for _ in range(60):
        total, ratio = total * (1 + ratio), ratio * ratio
    return total


def tax_bills(incomes, rates, rules):
    carry = rules.get("carry_losses", True)
    pool = rules.get("opening_losses", 0) if carry else 0
    bills = []
    for income, rate in zip(incomes, rates, strict=True):
        if income > 0:
            used = min(pool, rules.get("loss_offset_limit", 1) * income)
            pool -= used
            bills.append(rate * (income - used))
        else:
            pool -= income if carry else 0
            bills.append(0.0)
    return bills


def _equity_interest(case, interest):
    """Interest on equity in years 1..N, and in year N+1."""
    n = len(interest)
    given = case.get("equity_interest")
    if not given:
        return [0.0] * n, 0.0
    rate, book = _spread(given["rate"], n), _spread(given["book_equity"], n + 1)
    paid = full = [rate[t] * book[t] for t in range(n)]
    following = rate[-1] * book[n]
    if given.get("legal_cap"):
        ebit, retained = _spread(case["ebit"], n), _spread(given.get("retained_earnings", 0), n + 1)
        kept = 1 - given.get("social_contribution", 0.09)
        paid = [min(full[t], max(0, (ebit[t] - interest[t]) * kept / 2, retained[t] / 2)) for t in range(n)]
        if paid[-1] < full[-1]:
            following = min(following, paid[-1] * (1 + case.get("terminal", {}).get("growth", 0)))
    return paid, following


def _earned(case, interest, jcp, tax):
    if "ebit" not in case:
        return np.multiply(tax, interest).tolist(), np.multiply(tax, jcp).tolist()
    ebit = np.array(_spread(case["ebit"], len(tax)), dtype=float)
    incomes = (ebit, ebit - interest, ebit - interest - jcp)
    first, second, third = (np.array(tax_bills(x, tax, case.get("tax_rules", {}))) for x in incomes)
    return (first - second).tolist(), (second - third).tolist()


def _open_year(year, theories, worth, lowest_ke):
    """Vu and the two shields' values at a year's start. `worth(claim, flow, rate)` values one claim."""
    ku, kd, debt = year["ku"], year["kd"], year["debt"]
    unlevered = worth(0, year["fcf"], ku)
    values, returns = {}, {}
    for claim, theory in enumerate(theories, 1):
        shield = year["shields"][claim - 1]
        if theory != "ke":
            flow = {"miles_ezzell": shield * (1 + ku) / (1 + kd), "fernandez": year["tax"] * ku * debt}
            flow, rate = flow.get(theory, shield), kd if theory == "kd" else ku
            values[claim] = worth(claim, flow, rate)
            returns[claim] = rate * values[claim] + shield - flow  # the cash received plus the gain in value

    def imbalance(ke):
        """What the holders of equity and debt require, less what the firm's three assets return."""
        assets = [values[c] if c in values else worth(c, year["shields"][c - 1], ke) for c in (1, 2)]
        earned = ku * unlevered + sum(returns.get(c, ke * assets[c - 1]) for c in (1, 2))
        return ke * (unlevered + sum(assets) - debt) + kd * debt - earned

    for claim in {1, 2} - set(values):
        if worth(claim, year["shields"][claim - 1], lowest_ke + 1) == 0:
            values[claim] = returns[claim] = 0.0
    if len(values) < 2:
        low, high = lowest_ke + 1e-7, 1e7
        if not imbalance(low) < 0 < imbalance(high):
            raise NoValue("no Ke balances the returns")
        ke = optimize.brentq(imbalance, low, high, xtol=1e-16, maxiter=500)
        values = {c: worth(c, year["shields"][c - 1], ke) for c in {1, 2} - set(values)} | values
    return [unlevered, values[1], values[2]]


def _with_schedule(case, ku, debt):
    n = len(case["fcf"])
    kd, tax = _spread(case["kd"], n), _spread(case["tax_rate"], n)
    terminal = case.get("terminal", {})
    growth = terminal.get("growth")
    theories = (case.get("debt_shield_rate", "ku"), case.get("equity_interest", {}).get("shield_rate", "ku"))
    interest = [kd[t] * debt[t] for t in range(n)]
    jcp, next_jcp = _equity_interest(case, interest)
    earned = list(zip(*_earned(case, interest, jcp, tax), strict=True))
    years = [
        {"fcf": case["fcf"][t], "debt": debt[t], "ku": ku[t], "kd": kd[t], "tax": tax[t]} for t in range(n)
    ]

    # Two more years are spelled out: by the second, even a late shield grows with the firm.
    for extra in (0, 1):
        if growth is None:
            years.append(years[-1] | {"fcf": 0.0, "debt": 0.0})
            earned.append((0.0, 0.0))
        else:
            scale = (1 + growth) ** extra
            first = terminal.get("fcf", case["fcf"][-1] * (1 + growth))
            years.append(years[-1] | {"fcf": first * scale, "debt": debt[n] * scale})
            earned.append((tax[-1] * kd[-1] * debt[n] * scale, tax[-1] * next_jcp * scale))
    received = [(0.0, 0.0), *earned[:-1]] if case.get("tax_rules", {}).get("lag") else earned
    for year, shields in zip(years, received, strict=True):
        year["shields"] = shields

    dates = [[0.0, 0.0, 0.0]]
    if growth is not None:
        dates = [_open_year(years[-1], theories, lambda _, flow, r: growing_sum(flow, r, growth), growth)]
    for t in range(n, -1, -1):
        if t == n and growth is None:  # the debt is gone, so Ke is Ku
            late = tuple("ku" if theory == "ke" else theory for theory in theories)
            start = _open_year(years[t], late, lambda _, flow, r: flow / (1 + r), -1)
            start[0] = terminal.get("value", 0.0)
        else:
            start = _open_year(years[t], theories, lambda c, flow, r: (flow + dates[0][c]) / (1 + r), -1)
        dates.insert(0, start)
    return _report(case, np.array(dates[:-1]), np.array(debt), np.array(received[:n]), interest, ku)


def _report(case, claims, debt, shields, interest, ku):
    """The result's figures. Each rate is the return that its claim delivers over the year."""
    firm = claims.sum(axis=1)
    equity = firm - debt
    fcf = np.array(case["fcf"], dtype=float)
    ccf = fcf + shields.sum(axis=1)
    cfd = interest - np.diff(debt)
    with np.errstate(all="ignore"):
        return {
            "firm_value": firm,
            "equity_value": equity,
            "debt": debt,
            "unlevered_value": claims[:, 0],
            "debt_shield_value": claims[:, 1],
            "equity_shield_value": claims[:, 2],
            "debt_shield": shields[:, 0],
            "equity_shield": shields[:, 1],
            "ccf": ccf,
            "cfd": cfd,
            "cfe": ccf - cfd,
            "ku": np.array(ku),
            "ke": (ccf - cfd + equity[1:]) / equity[:-1] - 1,
            "wacc": (fcf + firm[1:]) / firm[:-1] - 1,
            "wacc_ccf": (ccf + firm[1:]) / firm[:-1] - 1,
        }


def at_ku(case, ku):
    """The figures of a scenario at one Ku, or a list of them, whatever the scenario says of Ku and Ke."""
    n = len(case["fcf"])
    ku = _spread(ku, n)
    free = n + 1 if "terminal" in case else n
    if "debt" in case:
        return _with_schedule(case, ku, _spread(_spread(case["debt"], n + 1)[:free], n + 1))
    target = np.array(_spread(case["leverage"], n + 1)[:free])
    unlevered = _with_schedule(case | {"equity_interest": {}}, ku, [0.0] * (n + 1))["unlevered_value"][:free]
    size = np.abs(unlevered).max() or 1.0

    def figures(scaled_debt):
        return _with_schedule(case, ku, _spread((scaled_debt * size).tolist(), n + 1))

    def miss(scaled_debt):
        return scaled_debt - target * figures(scaled_debt)["firm_value"][:free] / size

    found = optimize.root(miss, target * unlevered / size, tol=1e-13)
    if not np.abs(found.fun).max() < 1e-11 * max(1, np.abs(found.x).max()):
        raise NoValue("no debt schedule meets the target")
    return figures(found.x)


def reference(case):
    """The figures of a scenario file, by result key. Raises `NoValue` where it finds none."""
    if "ku" in case:
        return at_ku(case, case["ku"])

    def miss(ku):
        return at_ku(case, ku)["ke"][0] - case["first_year_ke"]

    # Walk outwards from Ke itself, until Ke's miss changes sign with equity worth something.
    steps = [0.0, *np.geomspace(0.002, 2, 60)]
    for side in (-1, 1):
        last = None
        for ku in (case["first_year_ke"] + side * step for step in steps):
            try:
                here = (ku, miss(ku)) if ku > -1 else None
                if here and last and here[1] * last[1] <= 0:
                    root = optimize.brentq(miss, last[0], ku, xtol=1e-15)
                    if math.isclose(miss(root), 0, abs_tol=1e-9) and at_ku(case, root)["equity_value"][0] > 0:
                        return at_ku(case, root)
                last = here
            except (NoValue, ValueError):
                last = None
    raise NoValue("no Ku gives this Ke")
