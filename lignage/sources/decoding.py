"""Text files, gzipped or not, in whatever encoding and with whatever line ends."""

import codecs
import gzip
import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from lignage.records.errors import LignageError
from lignage.sources import limits
from lignage.sources.aside import quoted
from lignage.sources.harvest import Harvest

_BLOCK = 8 * limits.MEGABYTE
_GZIP = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1252", "mac_roman")
_AROUND_ACCENTS = re.compile(rb"[A-Za-z]{0,2}[\x80-\xff]{1,8}[A-Za-z]{0,2}")
UNDECODED = re.compile("[\udc80-\udcff]")
"""What stands in a line for a byte that is not of the file's encoding."""


def codec(name: str) -> codecs.CodecInfo:
    if name.lower() == "ansel":
        from ansel.encodings import gedcom

        found: codecs.CodecInfo = gedcom.getregentry()
        return found
    try:
        "".encode(name)
        b" ".decode(name, "ignore")
        return codecs.lookup(name)
    except (LookupError, ValueError):
        raise LignageError(
            f"--encoding {name}: no such encoding. Try utf-8, cp1252, mac_roman, cp850 or cp1250."
        ) from None


def head_of(path: Path, size: int = 1 << 16) -> str:
    """The start of a file, decoded well enough to tell its format."""
    with path.open("rb") as file:
        data = file.read(size)
    if data.startswith(_GZIP):
        try:
            data = zlib.decompressobj(31).decompress(data, size)
        except zlib.error:
            return "\0"
    encoding = marked_encoding(data) or "utf-8"
    if encoding == "utf-8" and not _is_utf8(data[:-3]):
        encoding = _likeliest(data, _CODE_PAGES)[0]
    return re.sub(r"\r\n?", "\n", data.decode(encoding, "replace")).lstrip("\ufeff")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or that the zero bytes of UTF-16 do."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def blocks(
    path: Path, harvest: Harvest, limit: int, declared: str | None = None
) -> Iterator[bytes]:
    """The file in runs of whole lines, as UTF-8 with line feeds.

    A stray byte in a UTF-8 file is left in place, for the reader to report with its row.
    """
    held, lines = b"", 0
    for data in _as_utf8(_unpacked(path, harvest, limit), harvest, declared):
        data = held + data
        # A last carriage return may be half of a line end.
        end = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
        block, held = _line_feeds(data[:end]), data[end:]
        _check_lines(harvest.source, block + held, lines)
        lines += block.count(b"\n")
        if block:
            yield block
    # DOS programs end a file with Ctrl-Z.
    if held := held.rstrip(b"\x1a\0"):
        yield _line_feeds(held)


def lines_of(path: Path, harvest: Harvest, declared: str | None = None) -> Iterator[str]:
    """Each line with its line feed. See `UNDECODED`."""
    for block in blocks(path, harvest, limits.TEXT_BYTES, declared):
        *lines, last = block.decode("utf-8", "surrogateescape").split("\n")
        yield from (line + "\n" for line in lines)
        if last:
            yield last


def decode(data: bytes, name: str, declared: str | None = None) -> str:
    """A whole document, such as XML, that may not have one bad byte."""
    converted = b"".join(_as_utf8(iter([data]), Harvest(name), declared))
    try:
        return converted.decode()
    except UnicodeDecodeError as error:
        raise mixed_encodings(name, converted.count(b"\n", 0, error.start) + 1) from None


def mixed_encodings(name: str, line: int) -> LignageError:
    return LignageError(
        f"{name}: line {line} is not in the same encoding as the rest. Save the file as UTF-8."
    )


def _line_feeds(data: bytes) -> bytes:
    # Two carriage returns are what Windows makes of a line end that was converted twice.
    return re.sub(rb"\r\r\n|\r\n?", b"\n", data) if b"\r" in data else data


def _check_lines(name: str, data: bytes, lines_before: int) -> None:
    start = 0
    while len(data) - start > limits.LINE_BYTES:
        end = data.rfind(b"\n", start, start + limits.LINE_BYTES + 1)
        if end < 0:
            raise limits.long_line(name, lines_before + data.count(b"\n", 0, start) + 1)
        start = end + 1


def _unpacked(path: Path, harvest: Harvest, limit: int) -> Iterator[bytes]:
    name, total = harvest.source, 0
    try:
        size = path.stat().st_size
        limits.check_size(name, size, limit)
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(_GZIP) else file
            while data := stream.read(_BLOCK):
                total += len(data)
                limits.check_size(name, total, limit)
                if total > max(limits.INFLATION * file.tell(), 4 * _BLOCK):
                    raise LignageError(
                        f"{name}: unpacks to more than the limit of {limits.INFLATION} times its "
                        "size. If it is sound, unpack it first."
                    )
                yield data
                harvest.advance(file.tell(), size)
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise LignageError(f"{name}: cannot be read ({cause}). Copy it again.") from error


def _as_utf8(pieces: Iterator[bytes], harvest: Harvest, declared: str | None) -> Iterator[bytes]:
    convert: Callable[[bytes], str] | None = None
    encoding: str | None = None
    for number, data in enumerate(pieces):
        if number == 0:
            encoding = marked_encoding(data) or harvest.options.encoding
            data = data.removeprefix(codecs.BOM_UTF8)
        if encoding is None and not data.isascii():
            encoding = _detect(data, harvest, declared)
        if encoding and not convert and codec(encoding).name not in ("utf-8", "utf-8-sig"):
            convert = codec(encoding).incrementaldecoder("replace").decode
        try:
            yield convert(data).encode() if convert else data
        except UnicodeError as error:
            raise LignageError(
                f"{harvest.source}: is not in {encoding}. Name its encoding with --encoding."
            ) from error


def _is_utf8(data: bytes) -> bool:
    """Code pages hardly ever spell a UTF-8 letter by chance, so a few bad bytes prove nothing."""
    try:
        codecs.utf_8_decode(data, "strict", False)
    except UnicodeDecodeError:
        text = data.decode("utf-8", "replace")
        letters = len(text) - len(text.encode("ascii", "ignore"))
        return text.count("\ufffd") <= letters / 2
    # One accent at the very end looks like the start of a longer sequence.
    return not data[:-3].isascii() or "\ufffd" not in data[-6:].decode("utf-8", "replace")


def _detect(data: bytes, harvest: Harvest, declared: str | None) -> str:
    if _is_utf8(data):
        return "utf-8"
    encoding, doubt = _likeliest(data, (declared, *_CODE_PAGES) if declared else _CODE_PAGES)
    if doubt and declared:
        return declared
    if doubt:
        line = len(data[: data.find(doubt) + 1].splitlines())
        readings = " or ".join(quoted(doubt.decode(page, "replace")) for page in _CODE_PAGES)
        raise LignageError(
            f"{harvest.source}: cannot tell its encoding; line {line} may say {readings}.\n"
            "Add --encoding cp1252, mac_roman, cp850, cp1250 or another, or save it as UTF-8."
        )
    if encoding != declared:
        harvest.remark(f"read as {encoding}; if its accents come out wrong, add --encoding.")
    return encoding


def _likeliest(data: bytes, encodings: tuple[str, ...]) -> tuple[str, bytes | None]:
    """The encoding whose accents make the best words, and a doubtful word if it is unsure."""
    words = Counter(_AROUND_ACCENTS.findall(data)).most_common(2000)
    scores = {
        encoding: [_plausibility(codec(encoding).decode(word, "replace")[0]) for word, _ in words]
        for encoding in encodings
    }
    best, second, *_ = sorted(scores, key=lambda encoding: -sum(scores[encoding]))
    odd = [word for (word, _), score in zip(words, scores[best], strict=True) if score < 0]
    if len(odd) > len(words) / 10:
        return best, odd[0]
    return best, words[0][0] if words and sum(scores[best]) == sum(scores[second]) else None


def _plausibility(word: str) -> float:
    """Above zero if the signs outside ASCII are where Western European writing would put them."""
    word, score = unicodedata.normalize("NFC", word), 0.0
    for before, sign, after in zip(" " + word, word, word[1:] + " ", strict=False):
        if sign.isascii():
            continue
        if sign.lower() in "éèêëàâçîïôùûüœáíóúñäöãõåøæßÿìò":
            rises = before.islower() and (sign.isupper() or after.isupper())
            if rises or (before.isupper() and sign.isupper() and after.islower()):
                score -= 2
            elif sign.islower() and before.isupper() and after.isupper():
                score += 0.25
            else:
                weight = 3 if sign in "éÉ" else 2 if sign.lower() in "èêëàâçîïôùûü" else 1
                score += weight * (1 if sign.islower() else 0.7)
        elif sign in "’\xa0°º–«»“”":
            score += 1.5 if sign in "’\xa0" or not (before.isalpha() and after.isalpha()) else -0.5
        elif sign in "…—‘†" and not after.isalpha():
            score += 0.5
        elif sign == "\ufffd" or before.isalpha() or after.isalpha():
            score -= 2
    return score
