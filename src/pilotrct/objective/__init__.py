"""The value of a pilot sample by three independent routes: exact, Monte Carlo and raw simulation."""
