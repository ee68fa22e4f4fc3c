"""Networks of PyPSA's, beside HiGHS."""

import numpy as np
import pytest

from tests.plugins.clients import plugin

# PyPSA and its dependencies warn of their own future.
pytestmark = pytest.mark.filterwarnings("ignore")
plugin("linopy")
pypsa = pytest.importorskip("pypsa")

HOURS, BUSES = 24, ["north", "east", "south"]


def ring():
    """Three buses with lines between them, and loads. No two numbers are alike."""
    n, rng = pypsa.Network(), np.random.default_rng(0)
    n.set_snapshots(range(HOURS))
    n.add("Carrier", ["AC", "coal", "gas", "wind"], co2_emissions=[0, 0.9, 0.4, 0])
    n.add("Bus", BUSES)
    for k, bus in enumerate(BUSES):
        n.add("Line", bus, bus0=bus, bus1=BUSES[k - 1], x=0.1 + k / 30, r=0.01, s_nom=45 + 7 * k)
        n.add("Load", bus, bus=bus, p_set=rng.uniform(30, 110, HOURS))
    wind = rng.uniform(0, 1, HOURS)
    n.add("Generator", "wind", bus="north", carrier="wind", p_nom=140, p_max_pu=wind)
    return n, rng


def with_storage_and_a_cap(cap=1500):
    n, rng = ring()
    n.generators.loc["wind", ["p_nom_extendable", "capital_cost", "p_nom_max"]] = True, 310, 400
    for bus, fuel, cost in zip(BUSES, ["gas", "coal", "gas"], [61, 23, 52], strict=True):
        costs = cost + rng.uniform(0, 5, HOURS)
        n.add("Generator", bus, bus=bus, carrier=fuel, p_nom=130, marginal_cost=costs)
    losses = {"efficiency_store": 0.93, "efficiency_dispatch": 0.91, "standing_loss": 0.002}
    size = {"p_nom": 40, "max_hours": 4}
    n.add("StorageUnit", "battery", bus="north", cyclic_state_of_charge=True, **size, **losses)
    n.add("GlobalConstraint", "co2", carrier_attribute="co2_emissions", sense="<=", constant=cap)
    return n


def with_unit_commitment():
    n, rng = ring()
    for k in range(6):
        n.add(
            "Generator",
            f"unit {k}",
            bus=BUSES[k % 3],
            carrier="gas",
            committable=True,
            p_nom=rng.uniform(60, 90),
            p_min_pu=rng.uniform(0.2, 0.4),
            marginal_cost=rng.uniform(20, 70),
            start_up_cost=rng.uniform(100, 500),
            min_up_time=1 + k % 3,
            min_down_time=1 + k % 2,
        )
    return n


def optimized(n, solver, **options):
    status = n.optimize(solver_name=solver, log_to_console=False, **options)
    assert status == ("ok", "optimal")
    return n


def assert_balanced(n):
    for bus in BUSES:
        supply = n.generators_t.p.loc[:, n.generators.bus == bus].sum(axis=1)
        stored = n.storage_units_t.p.loc[:, n.storage_units.bus == bus].sum(axis=1)
        leaving = n.lines_t.p0.loc[:, n.lines.bus0 == bus].sum(axis=1)
        leaving += n.lines_t.p1.loc[:, n.lines.bus1 == bus].sum(axis=1)
        assert abs(supply + stored - leaving - n.loads_t.p_set[bus]).to_numpy().max() <= 1e-6


def test_storage_and_a_co2_cap_have_the_objective_and_the_prices_of_highs():
    ours, theirs = (optimized(with_storage_and_a_cap(), it) for it in ("glprs", "highs"))
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-9)
    assert_balanced(ours)
    assert ours.storage_units_t.p.abs().to_numpy().max() > 1
    # Without crossover, prices that are not unique lie between those of the vertices.
    inner = with_storage_and_a_cap()
    optimized(inner, "highs", solver_options={"solver": "ipm", "run_crossover": "off"})
    mine, vertex, centre = (it.buses_t.marginal_price.to_numpy() for it in (ours, theirs, inner))
    is_unique = abs(vertex - centre) < 1e-3
    assert is_unique.mean() > 0.9
    assert mine[is_unique] == pytest.approx(vertex[is_unique], abs=1e-6)
    prices = [it.global_constraints.mu["co2"] for it in (ours, theirs)]
    assert prices[0] == pytest.approx(prices[1]) != 0


def test_unit_commitment_has_the_objective_of_highs_and_prices_on_request():
    theirs = optimized(with_unit_commitment(), "highs", solver_options={"mip_rel_gap": 0})
    for options in ({}, {"duals": True}):
        ours = optimized(with_unit_commitment(), "glprs", solver_options=options)
        assert ours.objective == pytest.approx(theirs.objective, rel=1e-7)
        assert_balanced(ours)
        assert set(ours.generators_t.status.to_numpy().ravel()) == {0, 1}
    # A unit that runs between its limits sets the price at its bus.
    units, output = ours.generators.query("committable"), ours.generators_t.p
    for name, unit in units.iterrows():
        is_between = output[name].between(unit.p_min_pu * unit.p_nom + 1e-3, unit.p_nom - 1e-3)
        prices = ours.buses_t.marginal_price[unit.bus][is_between]
        assert prices.to_numpy() == pytest.approx(unit.marginal_cost)


def test_an_infeasible_network_is_reported_with_its_cause():
    n = with_storage_and_a_cap(cap=0)
    assert n.optimize(solver_name="glprs", log_to_console=False) == ("warning", "infeasible")
    assert n.generators_t.p.empty
    assert "GlobalConstraint-co2" in n.model.format_infeasibilities()
