"""The life of a message, the calls of a role's code, and what an operator can do. Start at runner.py."""
