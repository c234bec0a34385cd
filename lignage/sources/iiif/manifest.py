"""The images that a manifest of IIIF Presentation 2 or 3 lists."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

from lignage.records.errors import LignageError
from lignage.sources import limits
from lignage.sources.decoding import decode
from lignage.sources.iiif.fetching import Fetcher, Refused, is_address
from lignage.sources.json_act import is_too_deep

Json = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Canvas:
    name: str
    """Its image's address, or the manifest's with the canvas's number if there is none to fetch."""
    image: str | None
    service: str | None
    about: Json
    """What the manifest says of the image service, for when the service itself says nothing."""


def load_manifest(location: Path | str, cache: Path) -> list[Canvas]:
    """From a file or an address. The last copy fetched stands in while its server is down."""
    if isinstance(location, Path):
        limits.check_size(location, location.stat().st_size, limits.MANIFEST_BYTES)
        return parse_manifest(location.read_bytes(), str(location))
    with Fetcher(cache) as fetcher:
        try:
            content = fetcher.get(location, limits.MANIFEST_BYTES)
        except LignageError as error:
            if isinstance(error, Refused) or not fetcher.cached(location).exists():
                raise
            content = fetcher.cached(location).read_bytes()
        canvases = parse_manifest(content, location)
        fetcher.keep(location, content)
    return canvases


def parse_json(content: bytes, name: str) -> Json:
    text = decode(content, name)
    if is_too_deep(text):
        raise limits.too_deep(name)
    try:
        return first(json.loads(text))
    except ValueError:
        raise LignageError(
            f"{name}: is not a IIIF manifest, since it is not JSON. "
            "Give the address behind the viewer's IIIF logo, which often ends in manifest.json."
        ) from None


def parse_manifest(content: bytes, name: str) -> list[Canvas]:
    manifest = parse_json(content, name)
    if "Collection" in str(manifest.get("type") or manifest.get("@type")):
        raise LignageError(f"{name}: is a IIIF collection. Give the manifests that it lists.")
    listed = objects(manifest.get("items") or first(manifest.get("sequences")).get("canvases"))
    if not listed:
        raise LignageError(f"{name}: lists no canvas. Give a manifest of IIIF Presentation 2 or 3.")
    if len(listed) > limits.FRAMES:
        raise LignageError(f"{name}: has more than the limit of {limits.FRAMES:,} pages. Split it.")
    return [_canvas(canvas, name, number) for number, canvas in enumerate(listed, 1)]


def objects(value: object) -> list[Json]:
    """JSON-LD lets one object stand for a list of them."""
    return [one for one in (value if isinstance(value, list) else [value]) if isinstance(one, dict)]


def first(value: object) -> Json:
    return next(iter(objects(value)), {})


def _canvas(canvas: Json, manifest: str, number: int) -> Canvas:
    annotations = objects(canvas.get("images")) or [
        annotation
        for page in objects(canvas.get("items"))
        for annotation in objects(page.get("items"))
    ]
    bodies = (_chosen(first(one.get("resource") or one.get("body"))) for one in annotations)
    kinds = ("Image", "dctypes:Image", "dcterms:Image", None)
    body = next((one for one in bodies if one.get("type", one.get("@type")) in kinds), {})
    # Beside the image service there may be others, for logging in or searching.
    services = sorted(
        objects(body.get("service")), key=lambda one: "auth" in str(one.get("profile"))
    )
    about = first(services)
    image, service = _address(body, manifest), _address(about, manifest)
    service = service and service.removesuffix("/info.json").rstrip("/")
    return Canvas(image or service or f"{manifest}#{number}", image, service, about)


def _chosen(body: Json) -> Json:
    """The default of a choice of images, or the whole of which a part is shown."""
    for key in ("default", "items", "item", "source", "full"):
        if inner := first(body.get(key)):
            return _chosen(inner)
    return body


def _address(resource: Json, manifest: str) -> str | None:
    written = resource.get("id") or resource.get("@id")
    if not isinstance(written, str):
        return None
    try:
        address = urljoin(manifest, written.strip()) if is_address(manifest) else written.strip()
    except ValueError:
        return None
    return address if is_address(address) else None
