"""A plant that sells all its output at one price: as a microgrid of ours, and in NREL's System Advisor Model."""

import numpy as np
import pandas as pd

from tests.support.made_up import scenario_on

RATING_KW = 10_000
OUR_DEPRECIATION = {
    "none": {"depreciation": "none"},
    "macrs_5": {"depreciation": "macrs-5"},
    "macrs_15": {"depreciation": "macrs-15"},
    "straight_line_5_half_year": {"depreciation": "straight-line-half-year", "depreciation_years": 5},
    "straight_line_20_half_year": {"depreciation": "straight-line-half-year", "depreciation_years": 20},
    "straight_line_20_full_year": {"depreciation": "straight-line", "depreciation_years": 20},
    "own": {"depreciation": "own", "depreciation_schedule": [0.5, 0.1, 0.4]},
}
_SAM_CLASSES = ("macrs_5", "macrs_15", "sl_5", "sl_15", "sl_20", "sl_39", "custom")
_SAM_DEPRECIATION = {"straight_line_5_half_year": "sl_5", "straight_line_20_half_year": "sl_20", "own": "custom"}


def our_scenario(folder, project):
    """`project` has the inputs of a case in the reference results. SAM adds O&M's escalation to inflation."""
    output_pu = project["first_year_energy_kwh"] / 8760 / RATING_KW
    table = pd.DataFrame({"load": 0, "wind": output_pu, "pv": 0}, pd.date_range("2025", periods=24, freq="h"))
    finance = {
        "discount_rate": project["real_discount_rate"],
        "project_years": project["years"],
        "inflation_rate": project["inflation"],
        "sales_escalation": project["price_escalation"],
        "om_escalation": project["inflation"] + project["om_escalation_above_inflation"],
        "tax_rate": project["tax_rate"],
        **OUR_DEPRECIATION[project["depreciation"]],
        "investment_credit_fraction": project["investment_credit"],
        "credit_basis_reduction_fraction": project["basis_reduction_share_of_credit"],
        "production_credit_per_kwh": project["production_credit_per_kwh"],
        "production_credit_escalation": project["production_credit_escalation"],
        "production_credit_years": project["production_credit_years"],
        "debt_fraction": project["debt_share"],
        "debt_rate": project["debt_rate"],
        "debt_years": project["debt_years"] or None,
        "target_irr": project.get("target_irr"),
    }
    wind = {
        "capex_per_kw": project["capital_cost"] / RATING_KW,
        "om_per_kw_year": project["fixed_om_per_year"] / RATING_KW,
        "om_per_kwh": project["variable_om_per_kwh"],
        "degradation_per_year": project["degradation"],
        "life_years": project["years"],
    }
    inputs = {"design": {"wind_kw": RATING_KW, "pv_kw": 0, "battery_kwh": 0}, "finance": finance, "wind": wind}
    return scenario_on(folder, table, inputs | {"grid.export_price_per_kwh": project.get("ppa_price_per_kwh", 0)})


def random_project(seed):
    """Its production credit stays on whole tenths of a cent, since SAM rounds to those."""
    random = np.random.default_rng(seed)
    uniform, years = random.uniform, int(random.integers(21, 36))
    return {
        "years": years,
        "capital_cost": uniform(8e6, 16e6),
        "first_year_energy_kwh": 8760 * 100 * int(random.integers(20, 45)),
        "degradation": uniform(0, 0.015) * (seed % 3 > 0),
        "ppa_price_per_kwh": uniform(0.05, 0.1),
        "price_escalation": uniform(-0.005, 0.04),
        "fixed_om_per_year": uniform(1e5, 3e5),
        "variable_om_per_kwh": uniform(0, 0.005),
        "om_escalation_above_inflation": uniform(-0.01, 0.01),
        "inflation": uniform(0, 0.04),
        "real_discount_rate": uniform(0, 0.1),
        "tax_rate": uniform(0.05, 0.4),
        "depreciation": ["macrs_5", "macrs_15", "none", *_SAM_DEPRECIATION][seed % 6],
        "investment_credit": uniform(0, 0.3) * (seed % 6 != 2),  # SAM gives none on what is not depreciated
        "basis_reduction_share_of_credit": 0.5 * (seed % 4 > 0),
        "production_credit_per_kwh": int(random.integers(0, 20)) / 1000,
        "production_credit_escalation": 0,
        "production_credit_years": int(random.integers(5, 15)),
        "debt_share": uniform(0.1, 0.5),
        "debt_rate": uniform(0.01, 0.09),
        "debt_years": int(random.integers(12, years)),
    }


def sam_outputs(project):
    """From the single-owner model, with every fee, reserve and state tax switched off."""
    from PySAM import Singleowner

    model = Singleowner.default("CustomGenerationProfileSingleOwner")
    off = ("insurance_rate", "property_tax_rate", "salvage_percentage", "cost_debt_closing", "cost_debt_fee")
    off += ("cost_other_financing", "construction_financing_cost", "dscr_reserve_months", "reserves_interest")
    off += ("months_working_reserve", "months_receivables_reserve", "equip1_reserve_cost", "debt_option")
    off += ("system_use_lifetime_output", "payment_option", "depr_bonus_fed", "ppa_multiplier_model")
    chosen = _SAM_DEPRECIATION.get(project["depreciation"], project["depreciation"])
    inputs = dict.fromkeys(off, 0) | {
        "gen": [project["first_year_energy_kwh"] / 8760] * 8760,
        "system_capacity": RATING_KW,
        "degradation": [100 * project["degradation"]],
        "analysis_period": project["years"],
        "total_installed_cost": project["capital_cost"],
        "inflation_rate": 100 * project["inflation"],
        "real_discount_rate": 100 * project["real_discount_rate"],
        "ppa_soln_mode": 1,
        "ppa_price_input": [project["ppa_price_per_kwh"]],
        "ppa_escalation": 100 * project["price_escalation"],
        "dispatch_tod_factors": [1] * 9,
        "om_capacity": [0],
        "om_fixed": [project["fixed_om_per_year"]],
        "om_fixed_escal": 100 * project["om_escalation_above_inflation"],
        "om_production": [1000 * project["variable_om_per_kwh"]],
        "om_production_escal": 100 * project["om_escalation_above_inflation"],
        "federal_tax_rate": [100 * project["tax_rate"]],
        "state_tax_rate": [0],
        **{f"depr_alloc_{name}_percent": 100 * (name == chosen) for name in _SAM_CLASSES},
        **{f"depr_itc_fed_{name}": 1 for name in _SAM_CLASSES},
        "depr_custom_schedule": [100 * share for share in OUR_DEPRECIATION["own"]["depreciation_schedule"]],
        "itc_fed_percent": [100 * project["investment_credit"]],
        "itc_fed_percent_deprbas_fed": project["basis_reduction_share_of_credit"] > 0,
        "ptc_fed_amount": [project["production_credit_per_kwh"]],
        "ptc_fed_escal": 0,
        "ptc_fed_term": project["production_credit_years"],
        "debt_percent": 100 * project["debt_share"],
        "term_int_rate": 100 * project["debt_rate"],
        "term_tenor": project["debt_years"],
    }
    for name, value in inputs.items():
        model.value(name, value)
    model.execute()
    return model.Outputs.export()
