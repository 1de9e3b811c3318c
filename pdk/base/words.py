"""Words as people spell them."""

import re
import unicodedata
from collections.abc import Iterable

from stripflow.pdk.base.errors import suggestion

# Our word, and a pattern of the `plain` forms that can mean nothing else.
_OTHER_NAMES = {
    "lowpass": "lpf?|lowpassfilter",
    "highpass": "hpf?|hipass|highpassfilter",
    "bandpass": "bpf?|bandpassfilter",
    "bandstop": "b[sr]f?|bef|(notch|band(stop|reject(ion)?|elimination))(filter)?",
    # The name has dozens of transliterations. Type II is another response.
    "chebyshev": (
        "((t?s?ch|tsh|cz|[cč])[eé]b([iye]?(t?s?ch|sh|sz|[sš])[eoë](v|ff?|w)|y)?)((type)?[i1])?"
        "|equi?(al)?ripple"
    ),
    "butterworth": "butter|max(imally)?flat",
    "elliptic": "ellip(tical)?|cauer",
    "inversechebyshev": "inv(erse)?cheby(shev)?|cheby(shev)?(type)?(ii|2)",
    "bessel": "(bessel)?thomson",
    "meander": "meandered|serpentine",
    "lumped": "lc",
    "hasl": "(leadfree|lf)?has?l(leadfree|lf)?",
    "silver": "immersionsilver",
    "enig": "(immersion)?gold",
    "er": "dk|εr|eps(ilon)?r",
    "tand": "df|tanδ|tandelta|losstangent",
}


def plain(word: str) -> str:
    """A word without its letter case and separators: "Low-pass" and "lowpass" are the same."""
    return unicodedata.normalize("NFKC", re.sub(r"[\W_]", "", word)).lower()


def meant(word: object) -> str:
    """As `plain`, with our word in place of another for the same thing: "LPF" is "lowpass"."""
    typed = plain(str(word))
    return next((ours for ours, other in _OTHER_NAMES.items() if re.fullmatch(other, typed)), typed)


def choose(word: object, choices: Iterable[str]) -> str:
    """The one of `choices` that `word` means."""
    spellings = plain(str(word)), meant(word)
    for choice in choices:
        if plain(choice) in spellings:
            return choice
    raise ValueError(f"{word!r} is not known; {suggestion(str(word), choices)}")
