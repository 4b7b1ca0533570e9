"""Checks of the paper's claims, and the ledger that turns their findings into verdicts."""
