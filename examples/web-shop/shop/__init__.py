"""The agents of the web shop. Only the files in roles/ are written by hand. The rest is generated."""
