"""The errors that are the user's to fix. Their messages are shown as they are, with no traceback."""


class RoutewrightError(Exception):
    """Bad input or settings, said in plain words."""


class SettingsError(RoutewrightError):
    """A method, parameter or limit that does not exist or is out of range."""


class Declined(RoutewrightError):
    """The method cannot model a rule of this day, or the day is too large for it."""
