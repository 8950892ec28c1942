"""How items travel between agents. `delivery` decides what is sent and when. UDP and NATS only move bytes."""
