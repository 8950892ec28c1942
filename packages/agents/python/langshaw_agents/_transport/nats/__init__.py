"""
Delivery over NATS JetStream, for parties on several machines.

Each party has an account of its own on the server, with one work-queue stream: its inbox. An item goes to the subject
`protocol.receiver.sender`, which the server lets only that sender use. So the subject proves who has sent it.

Only credentials.py can be imported without the nats-py package.
"""
