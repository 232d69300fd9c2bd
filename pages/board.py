"""Board: the plan on a map, on a timeline and in a list, where it can be changed."""

import streamlit as st

from pages.components.board.component import show_board
from pages.components.board.downloads import plan_downloads
from pages.components.board.notices import board_notices
from pages.components.board.order_form import edit_order
from pages.components.board.requests import exchange
from pages.components.board.route_details import route_details
from pages.components.board.standing import follow_current_plan, repeat_address, standing_banner
from pages.components.board.toolbar import board_actions
from pages.components.board.unserved import show_remedies
from pages.components.shell import current
from pages.components.shell.frame import BOARD, shell, title_bar
from pages.components.tuning.run_panel import require_outcome, starved_warning

# The board needs the margins that other pages leave empty.
NARROW_MARGINS = """<style>
[data-testid=stMainBlockContainer] {padding: 0.6rem 1.2rem 4rem}
[data-testid=stMainBlockContainer] > [data-testid=stVerticalBlock] {gap: 0.4rem}
[data-testid=stMainBlockContainer] h1 {padding: 0.3rem 0; font-size: 1.7rem}
[data-testid=stHeader], [data-testid=stHeader] * {background: none; pointer-events: none}
[data-testid=stHeader] button {pointer-events: auto}
.st-key-route-tab {min-height: 34rem}
[data-testid=stSidebar][aria-expanded=false] ~ div h1 {margin-left: 2.5rem}
</style>"""

follow_current_plan()
repeat_address()
shell(BOARD)
st.html(NARROW_MARGINS)
heading, above = title_bar(BOARD.title), st.container(gap="xsmall")
history = current.history()
if history and not history.run and not current.named_run():
    with heading:
        board_actions(history)
run, outcome = require_outcome()
assert history is not None
is_current = history.current.run_id == run.id

# The board comes first, so that the cost of a move does not wait for the rest of the page.
with st.container():
    show_board(history, run, is_current)
with above:
    standing_banner(history, run, is_current)
    if not (is_current and run.job.settings.origin == "rest"):  # The notices say it of a re-planning.
        starved_warning(outcome)
    if is_current:
        board_notices(history)
with heading:
    if is_current:
        board_actions(history)
        plan_downloads(run, outcome, only=history.news().drivers, on_sheets=history.mark_handed_out)
    else:
        plan_downloads(run, outcome)
route_details(run, outcome, current.selection(outcome.plan))

dialog, exchange().dialog = exchange().dialog, None
if dialog:
    (edit_order if dialog[0] == "edit" else show_remedies)(history, dialog[1])
