import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageOps

from tenant_app.core import images
from tests.support.cases import or_none
from tests.support.pictures import ORIENTATION, opened, photo

FORMATS = ("JPEG", "PNG", "WEBP", "GIF")


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P", "L"])
def test_a_picture_that_is_shrunk_in_bands_is_upright_and_has_no_seams(mode, orientation):
    shades = Image.linear_gradient("L")
    whole = Image.merge("RGB", [shades, shades.rotate(90), shades]).resize((450, 900)).convert(mode)
    tags = Image.Exif()
    tags[ORIENTATION] = orientation
    whole.save(file := io.BytesIO(), "PNG", exif=tags, compress_level=0)
    picture = images.read(file.getvalue(), FORMATS, 300)
    expected = ImageOps.exif_transpose(opened(file.getvalue())).convert("RGB").reduce(3)
    assert (picture.size, picture.info) == (expected.size, {})
    assert ImageChops.difference(picture.convert("RGB"), expected).getbbox() is None


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", FORMATS)
@settings(max_examples=100)
@given(st.dictionaries(st.integers(0, 250), st.integers(0, 255), min_size=1, max_size=3))
def test_a_damaged_picture_is_refused_or_can_be_kept(kind, damage):
    content = bytearray(photo(kind=kind))
    for at, byte in damage.items():
        content[at % len(content)] = byte
    if picture := or_none(images.read, bytes(content), FORMATS, 64):
        assert not opened(images.encode(picture, picture.format)).getexif()
