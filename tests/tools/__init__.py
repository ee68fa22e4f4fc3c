"""The benchmark and the fuzzers."""
