"""Runs the benchmarks, judges the speed targets and writes the performance page."""
