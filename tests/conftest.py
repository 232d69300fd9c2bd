import gc

import pytest
from streamlit.components.v2.component_manager import BidiComponentManager

# At the usual threshold, collecting takes a fifteenth of the time of tests that draw pages.
gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def own_home(tmp_path_factory):
    """No test touches the user's own store, or a server that they have set."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ROUTEWRIGHT_HOME", str(tmp_path_factory.mktemp("store")))
        patch.setenv("ROUTEWRIGHT_MAP_INDEX", "off")  # Tests click every button, and must not reach Geofabrik.
        patch.setenv("ROUTEWRIGHT_BOUND_SECONDS", "0")  # Or each look at the Gaps page would start a process.
        for name in ("ALLOWED_HOSTS", "GEOCODER", "MAP", "OSRM", "SCHEDULER", "TILES"):
            patch.delenv(f"ROUTEWRIGHT_{name}", raising=False)
        yield


@pytest.fixture(scope="session", autouse=True)
def no_search_for_components():
    """Each new AppTest would search all installed packages for components, which takes longer than its page."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
        yield
