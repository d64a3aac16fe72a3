"""The refinement against enumeration, and what it claims."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import engine
from engine.runtime import progress
from engine.search import refinement
from engine.search.lattice import all_designs
from engine.studies.firm_plant import sizing
from engine.studies.firm_plant.bounds import FIGURES, best_case_figures, best_case_prices, measure_cells
from engine.studies.firm_plant.operation import operate, plant_of
from engine.studies.firm_plant.pricing import npc_prices
from engine.studies.firm_plant.sizing import Sizing, cell_tree
from engine.studies.hybrid.plant import Plant
from tests.support import plain, plain_firm
from tests.support.made_up import firm_scenario

WEAK_BATTERY = {"battery.cycles_to_failure": [[0.25, 6000], [0.5, 2500], [0.75, 1400], [1, 900]]}


def enumerated(scenario):
    """Every design, simulated and priced without the search or its bounds; the best first."""
    designs = all_designs(scenario.axes)
    costs, violations, _ = Sizing(scenario).score(designs)
    order = np.lexsort((costs, violations))
    return designs.T[order], costs[order], violations[order]


@pytest.mark.parametrize("seed", range(24))
def test_refinement_finds_the_optimum_that_plain_python_enumerates(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("engine.search.cells._FIRST_HALVINGS", 2)  # or the coarse lattice would be the whole
    scenario, table = firm_scenario(tmp_path, seed, units=6, days=3)
    every = {design: plain_firm.evaluate(scenario, table, *design) for design in plain.all_designs(scenario)}
    best = min(every, key=lambda design: (every[design][1], every[design][0]["npc"]))
    metrics, miss = every[best]
    result = engine.solve(scenario)
    assert tuple(result.design.values()) == pytest.approx(best)
    assert result.status == ("infeasible" if miss else "optimal")
    assert {name: result.metrics[name] for name in metrics} == pytest.approx(metrics, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_refinement_finds_the_enumerated_optimum_of_a_hundred_thousand_designs(tmp_path, seed):
    scenario, _ = firm_scenario(tmp_path, seed, units=46, days=6)
    designs, costs, violations = enumerated(scenario)
    result = engine.solve(scenario)
    assert (list(result.design.values()), result.objective) == (list(designs[0]), pytest.approx(costs[0]))
    assert (result.status == "infeasible") == (violations[0] > 0)
    assert (result.status == "optimal") == (result.gap == 0)
    assert result.evaluations < result.design_count


@pytest.mark.parametrize("inputs", [{}, WEAK_BATTERY, {"series.site": "miami", "limits.max_spilled_fraction": 0.1}])
def test_so_it_does_over_a_real_year_and_the_runners_up_too(inputs):
    coarser = {"wind.unit_kw": 15_000, "pv.unit_kw": 25_000, "battery.unit_kwh": 60_000}
    scenario = engine.load(
        "firm-plant", inputs | coarser | {f"{key.split('.')[0]}.max_units": 32 for key in coarser}
    )
    designs, costs, _ = enumerated(scenario)
    result = engine.solve(scenario)
    found = [result, *list(result.alternatives().values())[:5]]
    assert [list(each.design.values()) for each in found] == designs[:6].tolist()
    assert [each.objective for each in found] == pytest.approx(costs[:6])


@pytest.mark.parametrize("seed", range(30))
def test_no_design_in_a_cell_beats_its_bounds(tmp_path, seed):
    random = np.random.default_rng(seed)
    leaky = {"battery.self_discharge_per_hour": random.uniform(0, 0.2), "pv.scrap_per_kw": 50_000 * (seed % 5 == 0)}
    scenario, _ = firm_scenario(tmp_path, seed, **(leaky if seed % 2 else {}))
    plant, prices = plant_of(scenario), npc_prices(scenario)
    for _ in range(20):
        smallest = random.uniform(0, 400, 3) * (random.random(3) < 0.8)
        largest = smallest + random.exponential(60, 3) * (random.random(3) < 0.6)
        inside = np.transpose(list(itertools.product(*np.linspace(smallest, largest, 5).T)))
        totals = operate(plant, inside)
        figures = dict(zip(FIGURES, measure_cells(plant, smallest[:, None], largest[:, None])[:, 0], strict=True))
        bound = sum(price * figures[name] for name, price in best_case_prices(prices).items())
        assert bound <= sum(price * totals[name] for name, price in prices.items()).min() + 1e-6
        best_case = best_case_figures(figures)
        assert best_case.pop("rating_fraction") >= totals["rating_fraction"].max()
        assert all(figure <= totals[name].min() + 1e-9 for name, figure in best_case.items())


def test_a_search_that_is_cut_short_claims_no_proof_and_its_gap_holds(tmp_path, monkeypatch):
    monkeypatch.setattr(refinement, "_MOST_CELLS_CUT", 2)
    statuses = []
    for seed in range(12):
        scenario, _ = firm_scenario(tmp_path, seed, units=40)
        (_, costs, violations), result = enumerated(scenario), engine.solve(scenario)
        statuses.append(result.status)
        if result.status == "feasible":
            assert result.bound <= costs[0] <= result.objective + 1e-6
            assert result.gap == pytest.approx((result.objective - result.bound) / abs(result.bound))
            assert "not proved" in result.status_text()
        elif result.status == "optimal":
            assert result.objective == pytest.approx(costs[0])
        else:
            assert violations[0] > 0 or result.answer_text().startswith("No design was found")
    assert statuses.count("feasible") > 3


def test_the_preset_is_proved_among_millions_with_few_cycle_counts(monkeypatch):
    counted, damage = [], Plant.damage_per_year
    monkeypatch.setattr(Plant, "damage_per_year", lambda *each: counted.extend(each[1].T) or damage(*each))
    cell_tree.clear()
    result = engine.solve("firm-plant")
    assert (result.status, result.gap, result.alerts) == ("optimal", 0, ())
    assert result.design_count > 10_000_000 > 1000 * result.evaluations
    assert 0 < len(counted) < 100


@pytest.mark.parametrize("inputs", [{}, WEAK_BATTERY])
def test_the_order_of_the_sliders_does_not_matter(inputs):
    moves = [
        ("battery.sell_price_per_kwh", 0.28),
        ("finance.discount_rate", 0.11),
        ("limits.max_unserved_fraction", 0.07),
    ]
    cell_tree.clear()
    at_once = engine.solve(engine.load("firm-plant", inputs | dict(moves))).to_dict()
    for order in itertools.permutations(moves):
        cell_tree.clear()
        scenario = engine.load("firm-plant", inputs)
        for key, value in order:
            result = engine.solve(scenario := scenario.with_values({key: value}))
        assert result.to_dict() == at_once


def test_visitors_who_share_the_cells_or_give_up_halfway_change_no_answer():
    scenarios = [engine.load("firm-plant", {"battery.capex_per_kwh": cost}) for cost in range(50, 450, 50)]
    alone = [cell_tree.clear() or engine.solve(scenario).to_dict() for scenario in scenarios]
    cell_tree.clear()

    def give_up(done_fraction, _):
        if done_fraction > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.listening(give_up):
        engine.solve(scenarios[0])
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda scenario: engine.solve(scenario).to_dict(), scenarios)) == alone


def test_a_solved_scenario_is_not_simulated_again_and_the_cells_stay_within_their_budget(monkeypatch):
    cell_tree.clear()
    calls = []
    monkeypatch.setattr(sizing, "measure_cells", lambda *each: calls.append(1) or measure_cells(*each))
    expected, first_calls = engine.solve("firm-plant").design, len(calls)
    assert (engine.solve("firm-plant").design, len(calls)) == (expected, first_calls)

    monkeypatch.setattr(cell_tree, "budget_bytes", cell_tree.nbytes * 2)
    for cost in (40, 100, 400, 800):
        engine.solve(engine.load("firm-plant", {"battery.capex_per_kwh": cost}))
        assert cell_tree.nbytes <= cell_tree.budget_bytes
    cell_tree.clear()
