from playwright.sync_api import expect

from engine.views.colours import PALETTE
from tests.browser.test_sharing import WHERE

# The van leaves at 08:00, reloads from 08:20 to 08:30, rests from 09:00 to 09:30 half way to B, and is home at 11:00.
DAY = {
    "orders.csv": "order_id,x,y,latest,quantity,return_quantity\nA,0,10,08:10,5,2\nB,60,0,,4,\n",
    "vehicles.csv": "vehicle_id,start_x,start_y,shift_start,capacity,reload_duration,break_duration,break_earliest,"
    "break_latest,overtime_after,overtime_cost_per_hour,max_km\nvan,0,0,08:00,5,10,30,09:00,09:00,150,20,150\n",
}


def test_a_day_with_a_break_and_a_second_trip_shows_on_the_board_and_in_the_replay(dashboard):
    shown = dashboard.shown
    dashboard.open("data")
    dashboard.upload(DAY)
    expect(dashboard.figure("Total load")).to_be_visible()
    dashboard.go("Board")
    dashboard.click("Versions")
    dashboard.tab("Routes you drive today")
    dashboard.upload({"today.csv": "vehicle_id,order_id\nvan,A\nvan,reload\nvan,B\n"})
    shown.get_by_role("link", name="See them on the map").click()
    dashboard.wait_for_page("Board")
    for label, value in {"Cost": "150.00", "Trips": "2", "On duty": "3 h 00 min", "Overtime": "30 min"}.items():
        expect(dashboard.figure(label)).to_have_text(value)
    expect(dashboard.board.locator(".stop")).to_have_text(["1", "↻", "2"])
    expect(dashboard.board.locator(".break, .overtime")).to_have_count(2)
    dashboard.tab("Working day")
    expect(shown.locator("td", has_text="140 of 150")).to_be_attached()
    dashboard.tab("Costs")
    expect(shown.get_by_role("row").filter(has_text="Overtime, on top")).to_contain_text("10.00")

    dashboard.go("Replay")
    replay, spots = shown.frame_locator("iframe[title^=Replay]"), {}
    for clock, on_board in {"08:25": "0", "08:45": "1", "09:05": "1", "09:25": "1"}.items():
        replay.get_by_label("Time of day").fill(str(60 * int(clock[:2]) + int(clock[3:])))
        expect(replay.get_by_label("Clock")).to_have_text(clock)
        expect(replay.get_by_label("On board", exact=True)).to_have_text(on_board)
        spots[clock] = replay.locator(".map > canvas").last.evaluate(WHERE, [PALETTE[0], 1])
    assert spots["08:25"]["x"] < spots["08:45"]["x"] < spots["09:05"]["x"] and spots["09:05"] == spots["09:25"]
    replay.locator(".map").hover(position=spots["09:25"])
    expect(replay.locator(".tip")).to_have_text("van On a break until 09:30")
