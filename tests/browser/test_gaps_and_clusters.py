from playwright.sync_api import expect

from engine.views.colours import TROUBLE

# The one sensible route is 0, 10, 20, 30 and back: 60 km, and 5 minutes late at 2 a minute.
MEAL = {
    "orders.csv": """\
order_id,type,place,x,y,latest,late_cost,quantity
M,pickup,Grill,10,0,,,1
M,pickup,Bakery,20,0,,,1
M,delivery,Flat,30,0,25,2,
""",
    "vehicles.csv": "vehicle_id,start_x,start_y\nbike,0,0\n",
}


def test_a_late_meal_from_its_pickups_to_a_proof(dashboard, open_planned):
    shown = dashboard.shown
    open_planned("board", MEAL)
    expect(dashboard.figure("Late at 1 stop")).to_have_text("5 min")
    assert dashboard.pixels_on_map(TROUBLE) > 20
    dashboard.tab("Time windows")
    expect(shown.get_by_role("tabpanel", name="Time windows")).to_contain_text("M pickup 2 of 2, Bakery")

    dashboard.go("Gaps")
    expect(dashboard.figure("Gap to a proven bound")).to_have_text("No bound")
    expect(dashboard.figure("Gap to the best other run")).to_have_text("No other run")
    dashboard.fill("Reference cost", 56)
    expect(dashboard.figure("Gap to your reference")).to_have_text("20.00% behind")
    dashboard.click("Look for a proof")
    expect(shown.get_by_text("This plan is optimal, as run 2 proved")).to_be_visible(timeout=240_000)
    expect(dashboard.figure("Gap to a proven bound")).to_have_text("0.00%")
    expect(dashboard.figure("Gap to the best other run")).to_have_text("Level")
