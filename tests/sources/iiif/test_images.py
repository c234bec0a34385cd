import json
import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest

from lignage.records.errors import LignageError
from lignage.sources import limits
from lignage.sources.iiif import fetching
from lignage.sources.iiif.images import download, requests_for
from lignage.sources.iiif.manifest import load_manifest, parse_manifest
from tests.sources.iiif.archive import jpeg, manifest, serving

V2, V3 = (f"http://iiif.io/api/image/{version}/context.json" for version in (2, 3))
LEVEL = "http://iiif.io/api/image/2/level{}.json".format


@pytest.fixture
def server():
    with serving() as running:
        yield running


@pytest.fixture
def waits(monkeypatch):
    slept = []
    clock = SimpleNamespace(sleep=slept.append, time=time.time, monotonic=time.monotonic)
    monkeypatch.setattr(fetching, "time", clock)
    return slept


def fetch(tmp_path, body, version=3):
    [canvas] = parse_manifest(json.dumps(manifest(version, [body])).encode(), "m.json")
    with fetching.Fetcher(tmp_path / "cache") as fetcher:
        return download(canvas, fetcher).read_bytes()


@pytest.mark.parametrize(("version", "key", "size"), [(2, "@id", "full"), (3, "id", "max")])
def test_an_image_comes_from_its_service_once(tmp_path, server, version, key, size):
    server.answers["/s/info.json"] = {"@context": (V2, V3)[version - 2], "width": 30, "height": 20}
    server.answers[f"/s/full/{size}/0/default.jpg"] = jpeg()
    body = {key: f"{server.url}/thumbnail.jpg", "service": [{key: f"{server.url}/s/"}]}
    assert fetch(tmp_path, body, version) == fetch(tmp_path, body, version) == jpeg()
    assert server.asked == ["/s/info.json", f"/s/full/{size}/0/default.jpg"]


SIZES = [{"width": 200, "height": 100}, {"width": 1000, "height": 500}]


@pytest.mark.parametrize(
    ("info", "size"),
    [
        ({"@context": V2, "profile": [LEVEL(1), {"maxWidth": 2000}]}, "2000,"),
        ({"@context": V3, "profile": "level1", "maxWidth": 3000, "maxHeight": 500}, "1000,"),
        ({"@context": V3, "profile": "level2", "maxArea": 2_000_000}, "2000,"),
        ({"@context": V3, "profile": "level2", "width": 12_000}, "6000,"),
        ({"@context": V3, "profile": "level0", "maxWidth": 1500, "sizes": SIZES}, "1000,500"),
        ({"@context": V2, "profile": [LEVEL(0), {"maxWidth": 500}], "sizes": SIZES}, "200,"),
        ({"@context": V2, "profile": [LEVEL(0)], "sizes": SIZES}, "full"),
    ],
)
def test_the_size_asked_for_is_one_that_the_service_allows(info, size):
    assert (
        next(requests_for({"width": 4000, "height": 2000} | info)) == f"full/{size}/0/default.jpg"
    )


def test_the_plain_image_stands_in_for_a_service_that_refuses(tmp_path, server):
    server.answers["/plain.jpg"] = jpeg()
    image = {"id": f"{server.url}/plain.jpg", "service": {"id": f"{server.url}/gone"}}
    assert fetch(tmp_path, {"type": "Choice", "items": [image]}) == jpeg()


def test_retries_wait_as_long_as_the_server_asks(tmp_path, server, waits):
    later = formatdate(time.time() + 60, usegmt=True)
    server.answers["/a"] = [
        *[(429, {"Retry-After": 7}, b""), (503, {"Retry-After": later}, b"")],
        *[(200, {"Content-Length": 9999}, jpeg()), (200, {}, jpeg())],
    ]
    assert fetch(tmp_path, {"id": f"{server.url}/a"}) == jpeg()
    assert waits == [7, pytest.approx(60, abs=5), 4]


def test_a_server_that_asks_for_hours_is_left_alone(tmp_path, server, waits):
    server.answers["/a"] = [(429, {"Retry-After": 7200}, b"")]
    with fetching.Fetcher(tmp_path) as fetcher:
        for path in ("/a", "/b"):
            with pytest.raises(LignageError, match="Run the same command later"):
                fetcher.get(server.url + path, 100)
    assert (server.asked, waits) == (["/a"], [])


def test_a_silent_server_times_out(tmp_path, server, waits, monkeypatch):
    monkeypatch.setattr(fetching, "SILENCE", 0.1)
    server.answers["/a"] = [(None, {}, b"")]
    with pytest.raises(LignageError, match="timed out"):
        fetch(tmp_path, {"id": f"{server.url}/a"})


def test_what_is_no_image_or_too_large_is_not_cached(tmp_path, server, monkeypatch):
    monkeypatch.setattr(limits, "PICTURE_BYTES", 100)
    server.answers.update({"/login": b"<html>Log in</html>", "/large": jpeg()})
    for path, message in (("/login", "is not an image"), ("/large", "larger than the limit")):
        with pytest.raises(LignageError, match=message):
            fetch(tmp_path, {"id": server.url + path})
    assert not (tmp_path / "cache").exists()


def test_a_manifest_never_makes_us_read_a_local_file(tmp_path, server, monkeypatch):
    (local := tmp_path / "private.jpg").write_bytes(jpeg())
    monkeypatch.chdir(tmp_path)
    server.answers["/moved"] = [(302, {"Location": local.as_uri()}, b"")]
    for address in (local.as_uri(), str(local), local.name, f"{server.url}/moved"):
        for body in ({"id": address}, {"service": {"id": address}}):
            with pytest.raises(LignageError, match=r"http or https|HTTP 404"):
                fetch(tmp_path, body)


def test_the_cached_manifest_serves_while_its_server_is_down(tmp_path, server, waits):
    listed = manifest(2, [{"@id": "1.jpg"}, {"@id": "2.jpg"}])
    server.answers["/m"] = [(200, {}, listed), (503, {}, b"")]
    for _ in range(2):
        canvases = load_manifest(f"{server.url}/m", tmp_path)
        assert [canvas.image for canvas in canvases] == [f"{server.url}/{n}.jpg" for n in (1, 2)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<html>viewer</html>", "not JSON"),
        (b'{"type": "Collection", "items": [{}]}', "is a IIIF collection"),
        (b'{"type": "Manifest", "items": []}', "lists no canvas"),
        (b"[" * 100_000, "nested deeper"),
    ],
    ids=range(4),
)
def test_what_is_no_manifest_is_explained(content, message):
    with pytest.raises(LignageError, match=message):
        parse_manifest(content, "m.json")
