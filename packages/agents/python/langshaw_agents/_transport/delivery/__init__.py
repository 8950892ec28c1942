"""The outbox, acknowledgements and retries, for any transport. Start at delivery.py."""
