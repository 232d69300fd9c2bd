"""How large the input may be. Each limit is far above a real day, and is tested before the work that it guards."""

MEGABYTE = 2**20

MOST_FILE_BYTES = 200 * MEGABYTE
MOST_UNPACKED_BYTES = 500 * MEGABYTE
MOST_STOPS = 500_000
MOST_VEHICLES = 100_000
MOST_HUBS = 1_000
MOST_DIMENSIONS = 50
MOST_PLACES = 5_000
MOST_TRAVEL_ROWS = 5_000_000
MOST_CELLS = 2 * (MOST_PLACES + 1) ** 2


def past_limit(what: str, most: int) -> str:
    return f"It has more than {most:,} {what}, which is the limit."


def too_large(what: str, size: int, most: int) -> str:
    return f"{what} {size / MEGABYTE:,.0f} MB, and the limit is {most // MEGABYTE:,} MB."
