"""The cells of the pro forma that its reader may change, and their check."""

from typing import Any

from engine.charts.pro_forma.rows import Figure, Section, cell_of
from engine.economics.accounts import Accounts
from engine.economics.lines import PRODUCTION_CREDIT, Kind
from engine.scenario.finance import Finance

CARRIED_FORWARD = "Carried forward"
INPUTS_FIT = "OK"
_AT_ONCE = "Used at once"

ESCALATIONS = {
    Kind.SALES: "sales_escalation",
    Kind.PURCHASES: "purchases_escalation",
    Kind.MAINTENANCE: "om_escalation",
    Kind.FUEL: "fuel_escalation",
    Kind.INCENTIVES: "production_credit_escalation",
}
"""The input by which each kind of yearly payment rises. Any other rises with inflation."""


def inputs_section(accounts: Accounts) -> Section:
    """Each has the name and the range that it has in a scenario."""
    finance = accounts.project.finance
    most_debt = 1 - finance.grant_fraction if finance.grant_for else 1
    longest_loan_years = finance.project_years - finance.paid_in_year
    inputs = [
        _rate(finance, "discount_rate", "Discount rate", "a year, real", 0, 1),
        _rate(finance, "inflation_rate", "Inflation", "a year", -0.05, 1),
        _rate(finance, "tax_rate", "Income tax rate", "of taxable income", 0, 1),
        _tax_losses(finance),
        _rate(finance, "debt_fraction", "Loan share", "of the investment", 0, most_debt),
        _rate(finance, "debt_rate", "Loan interest rate", "a year, nominal", 0, 1),
        Figure(
            "debt_years",
            "Loan term",
            "years",
            finance.loan_years,
            number_format="count",
            note="It is repaid in equal yearly payments, within the project.",
            allowed=_between("integer", min(1, longest_loan_years), longest_loan_years, "{:.0f}"),
        ),
        *(_escalation(finance, kind) for kind in ESCALATIONS if _has_yearly_payments(accounts, kind)),
    ]
    return Section("Inputs that you can change", [*inputs, _check(inputs)], is_by_year=False)


def _has_yearly_payments(accounts: Accounts, kind: Kind) -> bool:
    if kind is Kind.INCENTIVES:
        return PRODUCTION_CREDIT in accounts.column_kinds
    return kind in accounts.column_kinds.values()


def _rate(finance: Finance, key: str, label: str, unit: str, least: float, most: float) -> Figure:
    allowed = _between("decimal", least, round(most, 12), "{:.1%}")
    return Figure(key, label, unit, getattr(finance, key), number_format="share", allowed=allowed)


def _tax_losses(finance: Finance) -> Figure:
    return Figure(
        "tax_losses",
        "Tax losses",
        "",
        CARRIED_FORWARD if finance.tax_losses == "carry-forward" else _AT_ONCE,
        number_format="words",
        note="Used at once, a loss lowers the owner's tax on other income.",
        allowed={"validate": "list", "source": [_AT_ONCE, CARRIED_FORWARD]},
    )


def _escalation(finance: Finance, kind: Kind) -> Figure:
    key = ESCALATIONS[kind]
    given = getattr(finance, key)
    labels = {"om_escalation": "Maintenance escalation"}
    return Figure(
        key,
        labels.get(key, key.replace("_", " ").capitalize()),
        "a year, nominal",
        finance.escalation(given),
        formula="{inflation_rate}" if given is None else "",
        number_format="share",
        note="It follows inflation until you type a rate." if given is None else "It does not follow inflation.",
        allowed=_between("decimal", -0.5, 1, "{:.1%}"),
    )


def _between(kind: str, least: float, most: float, pattern: str) -> dict[str, Any]:
    what = "a whole number" if kind == "integer" else "a value"
    return {
        "validate": kind,
        "criteria": "between",
        "minimum": least,
        "maximum": most,
        "error_message": f"Type {what} from {pattern.format(least)} to {pattern.format(most)}.",
    }


def _check(inputs: list[Figure]) -> Figure:
    """A spreadsheet validates what is typed, but not what is pasted."""
    all_fit = "Each input is within its range."
    reason = f'"{all_fit}"'
    for figure in reversed(inputs):
        reason = f'IF({_condition(figure)},{reason},"{figure.label} is out of range.")'
    conditions = ",".join(_condition(figure) for figure in inputs)
    return Figure(
        "check",
        "Check of the inputs",
        "",
        INPUTS_FIT,
        f'IF(AND({conditions}),"{INPUTS_FIT}","Faulty")',
        number_format="words",
        note=all_fit,
        note_formula=reason,
    )


def _condition(figure: Figure) -> str:
    allowed = figure.allowed or {}
    cell = cell_of(figure.key)
    if allowed["validate"] == "list":
        return "OR(" + ",".join(f'{cell}="{choice}"' for choice in allowed["source"]) + ")"
    conditions = [f"ISNUMBER({cell})", f"{cell}>={allowed['minimum']}", f"{cell}<={allowed['maximum']}"]
    if allowed["validate"] == "integer":
        conditions.append(f"N({cell})=INT(N({cell}))")
    return f"AND({','.join(conditions)})"
