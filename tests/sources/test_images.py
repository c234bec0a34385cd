import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from lignage.records.errors import LignageError
from lignage.sources.images import count_frames, open_picture

INK = np.full((60, 90), 255, np.uint8)
INK[8:24, 8:40] = 0


def assert_shows(picture, expected):
    assert picture.dtype == np.uint8
    assert picture.shape == expected.shape
    assert np.abs(picture.astype(int) - expected).mean() < 4


@pytest.mark.parametrize(
    ("suffix", "mode"),
    [
        *[("jpg", "L"), ("jpg", "CMYK"), ("png", "P"), ("png", "RGBA"), ("webp", "RGB")],
        *[("jp2", "L"), ("tif", "1"), ("tif", "RGB"), ("pdf", "L"), ("pdf", "1")],
    ],
)
def test_each_format_gives_the_same_page_whatever_its_name(tmp_path, suffix, mode):
    Image.fromarray(INK).convert(mode).save(tmp_path / f"page.{suffix}")
    path = (tmp_path / f"page.{suffix}").rename(tmp_path / "sans extension")
    assert count_frames(path) == 1
    assert_shows(open_picture(path), INK)


@pytest.mark.parametrize(("suffix", "white"), [("tif", 65535), ("tif", 4095), ("png", 65535)])
def test_deep_greys_are_scaled_and_not_clipped(tmp_path, suffix, white):
    deep = np.where(INK == 0, white // 5, white).astype(np.uint16)
    Image.fromarray(deep).save(tmp_path / f"page.{suffix}")
    assert_shows(open_picture(tmp_path / f"page.{suffix}"), np.where(INK == 0, 51, 255))


def test_transparent_paper_is_white(tmp_path):
    black = np.dstack([np.zeros_like(INK), 255 - INK])
    Image.fromarray(black).save(tmp_path / "page.png")
    assert_shows(open_picture(tmp_path / "page.png"), INK)


@pytest.mark.parametrize("suffix", ["jpg", "tif", "webp", "png"])
def test_exif_rotation_is_applied(tmp_path, suffix):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(INK)).save(tmp_path / f"page.{suffix}", exif=exif)
    assert_shows(open_picture(tmp_path / f"page.{suffix}"), INK)


@pytest.mark.parametrize(("suffix", "options"), [("tif", {"compression": "group4"}), ("pdf", {})])
def test_each_page_of_a_volume_is_a_frame(tmp_path, suffix, options):
    pages = [INK, INK[::-1], INK[:, ::-1]]
    first, *rest = (Image.fromarray(page).convert("1") for page in pages)
    first.save(tmp_path / f"v.{suffix}", save_all=True, append_images=rest, **options)
    assert count_frames(tmp_path / f"v.{suffix}") == 3
    for frame, page in enumerate(pages):
        assert_shows(open_picture(tmp_path / f"v.{suffix}", frame), page)


@pytest.mark.parametrize("side", [15_000, 100_000])
def test_too_many_pixels_are_refused_from_the_header_alone(tmp_path, side):
    Image.fromarray(INK).save(tmp_path / "page.png")
    data = (tmp_path / "page.png").read_bytes()
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    checked = header + struct.pack(">I", zlib.crc32(header))
    (tmp_path / "page.png").write_bytes(data[:12] + checked + data[33:])
    with pytest.raises(LignageError, match="limit of 200 million pixels"):
        open_picture(tmp_path / "page.png")


def test_what_is_no_whole_image_is_named(tmp_path):
    noise = np.random.default_rng(0).integers(0, 255, (200, 200), np.uint8)
    Image.fromarray(noise).save(tmp_path / "whole.jpg")
    contents = {"cut.jpg": (tmp_path / "whole.jpg").read_bytes()[:5000], "text.jpg": b"hello"}
    for name, content in (contents | {"cut.pdf": b"%PDF-1.4\n"}).items():
        (tmp_path / name).write_bytes(content)
        with pytest.raises(LignageError, match=f"{name}: .*image"):
            open_picture(tmp_path / name)
