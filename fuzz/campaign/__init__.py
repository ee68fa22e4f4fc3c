"""Differential campaigns: random problems, judged against HiGHS and exact arithmetic."""
