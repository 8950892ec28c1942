"""The programs of a generated project: run.py, simulate.py and nats_setup.py. Each `main` gets the project's Agent."""
