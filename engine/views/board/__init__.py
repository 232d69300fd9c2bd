"""The planning board: what the browser is sent, and in `browser` the scripts that draw it."""
