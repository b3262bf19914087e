import asyncio

from keelplan.service.operations import request_queue


def serve(paths, seconds):
    """When each request starts and ends, in order."""
    events = []

    async def app(scope, _receive, _send):
        events.append(f"+{scope['path']}")
        await asyncio.sleep(seconds)
        events.append(f"-{scope['path']}")
        if scope["path"] == "broken":
            raise ValueError

    async def crowd():
        site = request_queue.RequestQueue(app)
        requests = (site({"type": "http", "path": path}, None, None) for path in paths)
        await asyncio.gather(*requests, return_exceptions=True)

    asyncio.run(crowd())
    return " ".join(events)


def test_requests_start_in_order_and_a_health_check_does_not_queue(monkeypatch):
    monkeypatch.setattr(request_queue, "AT_ONCE", 1)
    monkeypatch.setattr(request_queue, "TURN_SECONDS", 60)
    found = serve(["broken", "b", "c", "/healthz"], 0)
    assert found == "+broken +/healthz -broken -/healthz +b -b +c -c"


def test_a_slow_request_holds_nobody_up_beyond_its_turn(monkeypatch):
    monkeypatch.setattr(request_queue, "AT_ONCE", 1)
    monkeypatch.setattr(request_queue, "TURN_SECONDS", 0)
    assert serve(["a", "b"], 0.3) == "+a +b -a -b"
