"""The parts of the `wacc-lab` command."""
