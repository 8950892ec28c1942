"""The programs beside this package: run.py, simulate.py and nats_setup.py."""
