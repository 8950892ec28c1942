"""The contract, and what a role knows and may send. Start at enactment.py. Nothing here does I/O."""
