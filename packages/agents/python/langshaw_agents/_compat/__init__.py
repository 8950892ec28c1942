"""All that is there only for earlier releases: what their agents can read, their stores, and their module names."""
