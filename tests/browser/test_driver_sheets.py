"""What drivers get, on paper and on a phone. The files are opened directly, with no server."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.servers import ELSEWHERE
from engine.exports import export
from engine.exports.driver_pages import driver_page
from engine.formats.read import read_files
from engine.model import Visit, evaluate

NAMES = ("Bäckerei Müller GmbH", "王小明", "Ольга Петрова", "محمد الأحمد")
NOTES = (
    "",
    "Ring twice, third floor",
    "Gate code 4711",
    "Use the rear entrance through the yard, and call ahead. " * 2,
)


def planned(vans, stops, notes=NOTES, street="Charlottenburger Allee", order="A"):
    orders = ["order_id,lat,lon,earliest,latest,service,quantity_parcels,Customer,Address,Postcode,City,Phone,Notes"]
    for n in range(vans * stops):
        own = f'{NAMES[n % 4]},{street} {n + 1},52068,Aachen,+49 241 555{n:04},"{notes[n % len(notes)]}"'
        orders.append(f"{order}{n},{50.7 + n % 7 / 100:.2f},{6.1 + n % 9 / 100:.2f},08:00,20:00,5,3,{own}")
    vehicles = f"vehicle_id,count,start_lat,start_lon,shift_start\nvan,{vans},50.75,6.05,07:30\n"
    day = read_files({"orders.csv": "\n".join(orders).encode(), "vehicles.csv": vehicles.encode()})
    visits = [Visit("delivery", order.id, order.deliveries[0].id) for order in day.orders]
    return day, evaluate(day, {van.id: visits[n * stops : (n + 1) * stops] for n, van in enumerate(day.vehicles)})


@pytest.fixture
def show(browser, tmp_path):
    """Opens a file on a phone's screen. The test fails if the file asks for anything, or its script fails."""
    file, asked, errors = tmp_path / "page.html", set(), []
    with browser.new_context(viewport={"width": 390, "height": 844}) as context:
        context.route(ELSEWHERE, lambda route: route.abort())
        page = context.new_page()
        page.on("request", lambda request: asked.add(request.url))
        page.on("pageerror", lambda error: errors.append(error))

        def opened(html):
            file.write_text(html, encoding="utf-8")
            page.goto(file.as_uri())
            return page

        yield opened
    assert (asked, errors) == ({file.as_uri()}, [])


def pages(page, paper):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


def test_five_vans_of_sixteen_stops_print_on_five_pages_and_a_long_route_runs_on(show):
    page = show(export(*planned(5, 16), ".html").decode())
    assert (pages(page, "A4"), pages(page, "Letter")) == (5, 5)
    first = page.locator(".sheet").first
    assert first.locator(".loading li b").all_inner_texts() == [f"A{n}" for n in reversed(range(16))]
    assert first.locator("tbody.stop").first.inner_text().split()[:4] == ["1", "Charlottenburger", "Allee", "1"]
    expect(first.locator("svg")).to_be_visible()
    assert pages(show(export(*planned(1, 32), ".html").decode()), "A4") == 2


def test_long_addresses_and_order_numbers_still_fit_one_page(show):
    day, plan = planned(1, 16, NOTES[:3], "Riverside Business Park Building C North Reisterstown Road", "SO-2025-00012")
    page = show(export(day, plan, ".html").decode())
    assert pages(page, "Letter") == 1
    expect(page.locator("tbody.stop").first).to_contain_text("Deliver SO-2025-000120: 3 parcels")


def test_a_driver_navigates_calls_and_ticks_off_on_a_phone(show):
    day, plan = planned(1, 3, notes=("<img src=x>" + "W" * 200,))
    page = show(driver_page(day, plan, "Monday", day.vehicles[0].id))
    page.locator("summary").click()
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator(".loading label b").all_inner_texts() == ["A2", "A1", "A0"]
    first = page.locator("section.stop").first
    assert [link.get_attribute("href") for link in first.get_by_role("link").all()] == [
        "tel:+492415550000",
        "https://www.google.com/maps/dir/?api=1&destination=50.700000%2C6.100000&travelmode=driving",
        "geo:50.700000,6.100000?q=50.700000,6.100000",
    ]
    page.get_by_label("Stop 1 done").check()
    page.reload()
    expect(page.locator("output")).to_have_text("1 of 3 done")
    expect(first.get_by_role("link")).to_have_count(0)
