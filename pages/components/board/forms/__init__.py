"""The dialogs that the board opens, and what they share."""
