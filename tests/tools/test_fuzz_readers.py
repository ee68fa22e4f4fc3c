"""A short run of the readers' fuzzer, from fixed seeds and without the guidance of coverage."""

from random import Random

import pytest

from fuzz import readers


@pytest.mark.parametrize("target", readers.TARGETS)
def test_a_changed_file_is_refused_cleanly_or_survives_writing(tmp_path, target):
    checker, rng = readers.Checker(tmp_path), Random(1)
    seeds = [b"\0" + text for text in readers.TARGETS[target]]
    assert all(checker.check(target, seed) for seed in seeds)
    inputs = [readers.mutated(rng.choice(seeds), rng) for _ in range(120)]
    assert {checker.check(target, data) for data in inputs} == {True, False}
