import io
import random

from PIL import Image

ORIENTATION, GPS = 0x0112, 0x8825


def photo(size=(80, 40), kind="JPEG", noisy=False):
    """Red on the left and blue on the right, tagged as taken sideways and at a place."""
    picture = (
        Image.frombytes("RGB", size, random.Random(1).randbytes(size[0] * size[1] * 3))
        if noisy
        else Image.new("RGB", size, "red")
    )
    picture.paste("blue", (size[0] // 2, 0, *size))
    tags = Image.Exif()
    tags[ORIENTATION] = 6
    tags.get_ifd(GPS).update({1: "N", 2: (37.0, 46.0, 30.0)})
    content = io.BytesIO()
    picture.save(content, kind, exif=tags)
    return content.getvalue()


def opened(content):
    return Image.open(io.BytesIO(content))
