"""A script of cobrapy's analyses that knows nothing of glprs. It prints its results as JSON.

Usage: python cobrapy_analyses.py MODEL [--every N] ANALYSIS ...

Each result is a list of numbers that do not depend on which optimum a solver finds.
"""

import argparse
import copy
import json
import multiprocessing
import pickle
import sys
import time
from importlib.resources import files

import cobra
from cobra import flux_analysis
from cobra.util import ProcessPool


def solver_of(model):
    return "glprs" if "glprs" in type(model.solver.problem).__module__ else "another"


def growths(table):
    by_genes = dict(zip(map(tuple, map(sorted, table.ids)), table.growth, strict=True))
    return [by_genes[genes] for genes in sorted(by_genes)]


def optimization(model, every):
    solution = model.optimize()
    imbalance = cobra.util.create_stoichiometric_matrix(model, "lil") @ solution.fluxes.to_numpy()
    return [solution.objective_value, abs(imbalance).max()]


def pfba(model, every):
    return [flux_analysis.pfba(model).objective_value]


def variability(model, every, **options):
    reactions = model.reactions[::every]
    table = flux_analysis.flux_variability_analysis(model, reactions, **options)
    return table.to_numpy().ravel().tolist()


def loopless_variability(model, every):
    return variability(model, every, loopless="cycleFreeFlux")


def strictly_loopless_variability(model, every):
    return variability(model, every, loopless="fastSNP")


def loopless_optimization(model, every):
    with model:
        flux_analysis.add_loopless(model)
        return [model.slim_optimize()]


def gene_deletions(model, every):
    return growths(flux_analysis.single_gene_deletion(model, model.genes[::every]))


def double_gene_deletions(model, every):
    return growths(flux_analysis.double_gene_deletion(model, model.genes[:12]))


def minimal_medium(model, every):
    return [cobra.medium.minimal_medium(model, model.slim_optimize() / 2).sum()]


def fewest_nutrients(model, every):
    growth = model.slim_optimize() / 2
    return [len(cobra.medium.minimal_medium(model, growth, minimize_components=True))]


def sampling(model, every):
    """The share of the samples that meet the bounds and the balances, and whether they differ."""
    sampler = cobra.sampling.OptGPSampler(model, thinning=10, seed=1)
    samples = sampler.sample(20).to_numpy()
    return [(sampler.validate(samples) == "v").mean(), float(samples.std(axis=0).max() > 1e-3)]


def copies(model, every):
    """The growth of each kind of copy at half the uptakes, and then that of the original."""
    twins = [model.copy(), copy.deepcopy(model), pickle.loads(pickle.dumps(model))]
    for twin in twins:
        twin.medium = {name: limit / 2 for name, limit in twin.medium.items()}
    return [each.slim_optimize() for each in (*twins, model)]


def exact(model, every):
    twin = model.copy()
    twin.solver = "glpk_exact"
    return [twin.slim_optimize()]


def parallel_variability(model, every):
    return variability(model, every, processes=2)


def _in_worker(model):
    return solver_of(model), model.slim_optimize()


def workers(model, every):
    """The growth in a worker of each kind, which must use the same solver as this process."""
    results = []
    for method in multiprocessing.get_all_start_methods():
        multiprocessing.set_start_method(method, force=True)
        with ProcessPool(1) as pool:
            solver, growth = pool.apply(_in_worker, [model])
        assert solver == solver_of(model), method
        results.append(growth)
    return results


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("model")
    parser.add_argument("--every", type=int, default=1, help="take every Nth reaction and gene")
    parser.add_argument("analyses", nargs="+")
    args = parser.parse_intermixed_args()
    cobra.Configuration().solver = "glpk"
    cobra.Configuration().processes = 1
    model = cobra.io.read_sbml_model(str(files("cobra") / "data" / f"{args.model}.xml.gz"))
    results = {"solver": solver_of(model)}
    for name in args.analyses:
        start = time.process_time()
        results[name] = globals()[name](model, args.every)
        print(f"{name}: {time.process_time() - start:.2f} s", file=sys.stderr)
    print(json.dumps(results))


if __name__ == "__main__":
    main()
