"""Decodes uploaded pictures within safe limits, and encodes them afresh.

Only the pixels and the color profile are kept, so a photo's GPS position and other metadata are dropped.
"""

import functools
import io
import math
import struct
import threading
from collections.abc import Collection
from contextlib import closing, nullcontext

import pi_heif
from PIL import ExifTags, Image, ImageOps

from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

MOST_A_SIDE = 65_535
"""The most pixels a side, as in JPEG. A picture one pixel wide costs several times a square one's memory."""
_LARGE_PIXELS = 25_000_000
_BAND_ROWS = 256
_one_large_at_a_time = threading.Lock()


@functools.cache
def _teach_pillow_heic() -> None:
    """iPhones take their photos as HEIC, which Pillow does not read by itself."""
    pi_heif.register_heif_opener()


def read(content: bytes, formats: Collection[str], longest_side: int) -> Image.Image | None:
    """Decode a picture, turn it upright, and shrink it to fit `longest_side`.

    The result is RGB or RGBA, with its `format` set. Return None unless the content is a whole image in one
    of the `formats`, and raise `Unreadable` if it has too many pixels.
    """
    _teach_pillow_heic()
    # Pillow warns past this, and at twice it refuses while it opens the file.
    Image.MAX_IMAGE_PIXELS = most = limits.current().image_pixels
    try:
        with closing(Image.open(io.BytesIO(content), formats=list(formats))) as source:
            if source.width * source.height > most:
                raise Image.DecompressionBombError
            if max(source.size) > MOST_A_SIDE:
                raise Unreadable(
                    Message("Use an image no wider or taller than %(limit)s pixels.", limit=MOST_A_SIDE)
                )
            source.draft(None, (longest_side, longest_side))  # Lets a large JPEG be decoded small.
            with _one_large_at_a_time if source.width * source.height > _LARGE_PIXELS else nullcontext():
                source.load()
                orientation = source.getexif().get(ExifTags.Base.Orientation, 1)
                profile = source.info.get("icc_profile") if source.mode.startswith("RGB") else None
                picture = _reduced(source, max(max(source.size) // longest_side, 1))
                source.close()
    except Image.DecompressionBombError:
        limit = f"{most / 1e6:g}"
        raise Unreadable(Message("Use an image of at most %(limit)s megapixels.", limit=limit)) from None
    # It is a `ValueError`, which the clause below would take for a damaged file.
    except Unreadable:
        raise
    except (OSError, SyntaxError, ValueError, EOFError, RuntimeError, struct.error):
        return None
    picture.thumbnail((longest_side, longest_side))
    picture.getexif()[ExifTags.Base.Orientation] = orientation
    ImageOps.exif_transpose(picture, in_place=True)
    picture.info = {"icc_profile": profile} if profile else {}
    # A phone's JPEG with a depth map in it opens as MPO.
    picture.format = "JPEG" if source.format == "MPO" else source.format
    return picture


def _reduced(source: Image.Image, factor: int) -> Image.Image:
    """Shrink a picture by a whole factor, band by band, so that a large one is in memory only once."""
    mode = "RGBA" if source.has_transparency_data else "RGB"
    picture = Image.new(mode, (math.ceil(source.width / factor), math.ceil(source.height / factor)))
    for top in range(0, source.height, rows := math.ceil(_BAND_ROWS / factor) * factor):
        band = source.crop((0, top, source.width, min(top + rows, source.height)))
        if band.mode.startswith("I"):  # 16 bits of gray, which Pillow would clip to white.
            band = band.point(lambda level: level / 256)
        picture.paste(band.convert(mode).reduce(factor), (0, top // factor))
    return picture


def encode(picture: Image.Image, format_name: str) -> bytes:
    """Return the picture as a file in this format.

    JPEG has no transparency, so it gets a white background.
    """
    profile = picture.info.get("icc_profile")
    if format_name == "JPEG" and picture.mode == "RGBA":
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")
    output = io.BytesIO()
    picture.save(output, format_name, quality=85, icc_profile=profile)
    return output.getvalue()
