"""What a scenario fixes about its workbook, and the rows that several sheets refer to."""

from dataclasses import dataclass

from valuation.files.workbook.formula import CHOOSE, Expr, Ref, Term
from valuation.files.workbook.grid import Book, Row, Sheet, Unit
from valuation.files.workbook.inputs import chosen, given
from valuation.locale import terms
from valuation.model.scenario import Scenario

FCF, KU, KD, TAX, DEBT = Ref("fcf"), Ref("ku"), Ref("kd"), Ref("tax_rate"), Ref("debt")
VU, FIRM, EQUITY = Ref("unlevered_value"), Ref("firm_value"), Ref("equity_value")
BASE, KE, WACC, WACC_CCF = Ref("base"), Ref("ke"), Ref("wacc"), Ref("wacc_ccf")
GROWTH = given("growth")


@dataclass(frozen=True)
class Shield:
    """The rows of one tax shield. It is valued in two parts, of which its theory leaves one at zero.

    Ke depends on the part that is not discounted at Ke, and the other part depends on Ke. Kept apart,
    they let the theory be a drop-down with no circle among the formulas.
    """

    key: str
    theories: tuple[str, ...]

    def __getitem__(self, row: str) -> Ref:
        return Ref(f"{self.key}_{row}")

    @property
    def received(self) -> Ref:
        return Ref(self.key)

    def uses(self, theory: str) -> Expr:
        return chosen(f"{self.key}_rate").eq(self.theories.index(theory) + 1)

    def flow(self, saving: Expr, debt: Expr | None) -> Expr:
        """What the theory discounts, unless at Ke: for an opening `debt`, or for one unit of it."""
        flows: dict[str, Term] = {
            "ku": saving,
            "kd": saving,
            "ke": 0,
            "miles_ezzell": saving * (1 + KU) / (1 + KD),
            "fernandez": TAX * KU if debt is None else TAX * KU * debt,
        }
        return CHOOSE(chosen(f"{self.key}_rate"), *(flows[theory] for theory in self.theories))


ON_DEBT = Shield("debt_shield", tuple(terms.THEORIES))
ON_EQUITY = Shield("equity_shield", ("ku", "kd", "ke"))


class Plan:
    """A flow of year t and a value at date t share a column, on every sheet."""

    def __init__(self, book: Book, scenario: Scenario) -> None:
        self.book, self.scenario, self.say = book, scenario, book.local.say
        self.n = n = scenario.years
        self.grows, self.lag = scenario.growth is not None, scenario.tax_rules.lag
        self.last_year = n + 1 + self.lag if self.grows else n
        """With growth, the perpetuity's first year: N+1, or N+2 when N+1 still receives year N's shield."""
        self.last_date = self.last_year - 1 if self.grows else n
        self.forecast, self.later = range(1, n + 1), range(n + 1, self.last_year + 1)
        self.years, self.dates = range(1, self.last_year + 1), range(self.last_date + 1)
        self.shields = (ON_DEBT, ON_EQUITY) if scenario.equity_interest else (ON_DEBT,)
        targeted = scenario.leverage is not None
        self.solved_debt = targeted and (scenario.ebit is not None or self.lag > 0)
        self.live_leverage = targeted and not self.solved_debt
        self.financed = range(n + 1 if scenario.terminal else n)
        """The dates at which there may be debt."""
        self.labels = list(scenario.labels or map(str, range(n + 1)))
        self.all_labels = self.labels + [self.say("Terminal, N+{count}", count=t - n) for t in self.later]

    def workings(self, name: str) -> Sheet:
        sheet = self.book.sheet(name, workings=True)
        sheet.header(self.say("Year"), self.all_labels, note=self.say("How it is calculated"))
        return sheet

    def row(self, sheet: Sheet, key: str, unit: Unit, note: str = "", *, strong: bool = False) -> Row:
        """A row that goes by its usual name."""
        return sheet.row(key, self.say(terms.ROWS[key]), unit, note, strong=strong)
