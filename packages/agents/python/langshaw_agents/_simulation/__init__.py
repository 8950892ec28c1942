"""All parties in one process, with no sockets and no files: what simulate.py and the tests of a role run on."""
