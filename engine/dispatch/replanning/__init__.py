"""Planning the rest of a day again, around what is locked, and moving few orders."""
