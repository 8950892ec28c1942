"""How items travel between agents: the wire format, what is sent when, and the two transports, UDP and NATS."""
