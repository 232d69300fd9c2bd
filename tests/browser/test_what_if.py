import re

from playwright.sync_api import expect

# Each van holds two orders, so the plan uses four of the six. The piano fits in none.
ORDERS = "order_id,x,y,quantity\n" + "".join(f"o{n},{10 + n},{n % 3},5\n" for n in range(8))
VEHICLES = "vehicle_id,count,start_x,start_y,capacity\nvan,6,0,0,10\n"
COUNT_CLICKS = "window.clicks = 0; document.addEventListener('pointerdown', () => window.clicks++, true)"


def figures(dashboard, label):
    """The cells of one row of the comparison, after its label."""
    return dashboard.shown.get_by_role("row").filter(has_text=re.compile(f"^{label}")).locator("td:not(:first-child)")


def test_two_vans_fewer_takes_at_most_five_clicks(dashboard, open_planned):
    page, shown = dashboard.page, dashboard.shown
    open_planned("board", {"orders.csv": ORDERS, "vehicles.csv": VEHICLES})
    page.evaluate(COUNT_CLICKS)
    dashboard.go("What if")
    expect(shown.get_by_text("The plan uses 4 of the 6 vehicles, so this means 2")).to_be_visible()
    dashboard.click("What if we had two vehicles fewer?")
    verdict = shown.locator(".st-key-verdict")
    expect(verdict).to_contain_text("serves 4 orders fewer")
    assert 0 < page.evaluate("window.clicks") <= 5
    expect(verdict).to_contain_text("no saving")
    expect(figures(dashboard, "Vehicles used")).to_have_text(["4", "2 −2"])
    expect(shown.locator("iframe[title*=folium]")).to_have_count(2)
    dashboard.tab("Orders that changed")
    expect(shown.get_by_text("4 no longer served")).to_be_visible()


def test_serve_the_unserved_then_sweep_then_compare(dashboard, open_planned):
    page, shown = dashboard.page, dashboard.shown
    open_planned("what_if", {"orders.csv": f"{ORDERS}piano,5,5,60\n", "vehicles.csv": VEHICLES})
    dashboard.fill("Capacity, ± %", 500)
    dashboard.click("Plan and compare")
    expect(shown.locator(".st-key-verdict")).to_contain_text("serves 1 order more, leaves none unserved")

    dashboard.go("Sweeps")
    dashboard.fill("Vehicles, with commas between", "3, 4")
    dashboard.fill("Seeds", 2)
    expect(shown.get_by_text("4 runs, 2 at a time")).to_be_visible()
    dashboard.click("Start sweep")
    findings = shown.locator(".st-key-findings")
    expect(findings).to_contain_text("Best on average: 4 vehicles")
    expect(page.get_by_role("button", name="Stop the sweep")).to_have_count(0)
    page.reload()
    expect(findings).to_contain_text("a lower cost is no saving: 3 vehicles")
    expect(shown.locator(".js-plotly-plot").first).to_contain_text("3 unserved")
    dashboard.click("Compare 2 plans")
    dashboard.wait_for_page("Compare")
    expect(figures(dashboard, "Orders unserved")).to_have_text(["1", "3 +2"])


def test_a_van_that_is_home_early_reloads_and_then_the_work_is_shared(dashboard, open_planned):
    shown = dashboard.shown
    open_planned("what_if", {"orders.csv": ORDERS, "vehicles.csv": VEHICLES.replace("van,6", "van,2")})
    dashboard.click("What if vans could reload?")
    expect(shown.locator(".st-key-verdict")).to_contain_text("serves 4 orders more, leaves none unserved")
    dashboard.go("What if")
    dashboard.click("What if the work were shared evenly?")
    expect(shown.get_by_text("The longest day goes from")).to_be_visible()
