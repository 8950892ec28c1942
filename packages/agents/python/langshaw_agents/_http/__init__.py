"""A role that is played over HTTP. api.py has the requests, guards.py who may make them, and page/ the task list."""
