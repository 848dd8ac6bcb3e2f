"""Small files that unpack to huge ones, made without ever holding what they unpack to."""

import io
import struct
import zipfile
import zlib

MB = 1_000_000


def deflated(piece, times):
    """Raw deflate of `piece * times`. After a full flush, a block stands alone and can repeat."""
    packer = zlib.compressobj(9, wbits=-15)
    block = packer.compress(piece) + packer.flush(zlib.Z_FULL_FLUSH)
    return block * times + packer.flush()


def parts_of(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def swollen(archive, name, megabytes, declared=None):
    """With so many spaces in one part, whose size the archive may understate."""
    file = io.BytesIO(zipped({one: part for one, part in parts_of(archive).items() if one != name}))
    with zipfile.ZipFile(file, "a") as made:
        made.writestr(name, deflated(b" " * MB, megabytes))
        entry = made.getinfo(name)
        entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, declared or megabytes * MB
    return file.getvalue()


def ods(rows):
    """`rows` is XML."""
    office, table, text = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {office} {table} {text}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def ods_block(text, rows, columns):
    return ods(
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">'
        f"<text:p>{text}</text:p></table:table-cell></table:table-row>"
    )


def _chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png(width, height, note_megabytes=0):
    """Transparent, at four bytes a pixel."""
    row = bytes(1 + 4 * width)
    checksum = struct.pack(">HH", len(row) * height % 65521, 1)  # Adler-32 of so many zeros.
    note = b"Comment\0\0\x78\xda" + deflated(b" " * MB, note_megabytes)
    return b"".join(
        [
            b"\x89PNG\r\n\x1a\n",
            _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)),
            _chunk(b"zTXt", note) if note_megabytes else b"",
            _chunk(b"IDAT", b"\x78\xda" + deflated(row, height) + checksum),
            _chunk(b"IEND", b""),
        ]
    )


def pdf(megabytes):
    """One page, whose drawing is so many spaces."""
    stream = b"\x78\xda" + deflated(b" " * MB, megabytes)
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R>>",
        b"<</Filter/FlateDecode/Length %d>>stream\n%s\nendstream" % (len(stream), stream),
    ]
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % one for one in enumerate(objects, 1))
    return b"%PDF-1.4\n" + body + b"trailer<</Root 1 0 R>>\n%%EOF"
