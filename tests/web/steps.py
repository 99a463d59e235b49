"""What the journeys through the page share."""

MARKUP = "<img src=x onerror=alert(1)>"


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def saved(page, place, name):
    with page.expect_download() as download:
        press(place, name)
    return download.value.path().read_text(encoding="utf-8")


def forgive(console, status):
    """Chromium logs each answer that is a refusal."""
    console[:] = [line for line in console if f"status of {status}" not in line]


def lose_an_answer(page, method):
    """The next write by that method is stored, but the page never hears so."""
    lost = []

    def handle(route):
        if lost or route.request.post_data_json.get("validate_only"):
            return route.continue_()
        lost.append(route.fetch())
        return route.abort()

    page.route(f"**/{method}", handle)
