from playwright.sync_api import expect

from engine.views.colours import PALETTE

TOWNS = {
    "orders.csv": "order_id,x,y,quantity\n"
    + "".join(f"{x}/{y}/{n},{x + n},{y + n % 2},1\n" for x, y in ((-50, 0), (50, 0), (0, 50)) for n in range(4)),
    "vehicles.csv": "vehicle_id,count,start_x,start_y,capacity\nvan,3,0,0,4\n",
}


def test_clusters_are_redrawn_before_routing_and_then_routed(dashboard):
    shown = dashboard.shown
    dashboard.open("data")
    dashboard.upload(TOWNS)
    expect(dashboard.figure("Total load")).to_be_visible()
    dashboard.go("Tune")
    dashboard.choose("Number of clusters, q", "3")
    expect(dashboard.figure("Clusters")).to_have_text("3")
    expect(dashboard.figure("Orders in each")).to_have_text("4")
    expect(dashboard.figure("Edges cut")).to_have_text("No plan yet")
    expect(dashboard.map.locator(".leaflet-marker-icon")).to_have_text(["1", "2", "3"])
    assert all(dashboard.pixels_on_map(colour, dashboard.map) for colour in PALETTE[:3])
    assert float(dashboard.figure("Silhouette by place").inner_text()) > 0.9

    dashboard.fill("Time limit, s", 1)
    dashboard.click("Try these settings")
    expect(dashboard.figure("Orders moved")).to_have_text("0", timeout=240_000)
    expect(dashboard.figure("Edges cut")).to_have_text("0.0%")
    expect(shown.locator(".st-key-try-panel")).to_contain_text("the same as the best known plan")
    dashboard.tab("Phases and moved orders")
    expect(shown.get_by_role("tabpanel", name="Phases and moved orders")).to_contain_text("Against the phase before")
