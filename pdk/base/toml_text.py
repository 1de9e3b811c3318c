"""TOML as people type and paste it."""

import json
import re
import tomllib
from typing import Any

from stripflow.pdk.base.errors import InputError

# What a web page or a PDF leaves in copied text: other spaces, and marks that have no width.
_PASTED = str.maketrans("\xa0\u2009\u202f", "   ", "\u200b\ufeff")
_DOUBLE, _SINGLE = '"“”„‟«»″', "'‘’‚‛"
# A quote closes a string only where a value or a key can end.
_ENDS = r"(?=[ \t]*(?:[,\]}#=.\r\n]|\Z))"
_TOKEN = re.compile(
    "|".join(
        [
            r"#.*",
            r"(?m:^(?P<fence>```\w*)[ \t]*$)",  # Copied along from a manual or a chat.
            r'"""(?s:\\.|[^\\])*?(?:"{3,5}|\Z)',
            r"'''(?s:.)*?(?:'{3,5}|\Z)",
            rf"'[^'\n]*'{_ENDS}",
            rf'"(?P<straight>(?:\\.|[^"\\\n])*+)"{_ENDS}',
            rf"[{_DOUBLE}](?P<double>.*?)[{_DOUBLE}]{_ENDS}",
            rf"[{_SINGLE}](?P<single>.*?)[{_SINGLE}]{_ENDS}",
            rf"[{_DOUBLE}{_SINGLE}].*",  # Never closed, which the parser will report.
        ]
    )
)
_ESCAPE = re.compile(r'\\(u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|["\\])|\\(.?)')
_FILE_SUFFIX = re.compile(r"\.[A-Za-z]\w{1,4}$")


def parse_toml(text: str, file: str = "") -> dict[str, Any]:
    try:
        return tomllib.loads(strict_toml(text))
    except (ValueError, RecursionError) as error:
        place = re.search(r"\(at line (\d+)", str(error))
        number = int(place[1]) if place else text.count("\n") + 1
        line = text.translate(_PASTED).split("\n")[number - 1].strip()
        cause = str(error).split(" (at ")[0].lower()
        raise InputError(
            f"{cause} in {line[:60]!r}; {_syntax_hint(line, cause)}",
            key=f"line {number}",
            file=file,
        ) from None


def strict_toml(text: str) -> str:
    """Line for line, with straight quotes for curly ones and with paths' backslashes escaped."""
    return _TOKEN.sub(_strict_string, text.translate(_PASTED))


def _strict_string(token: re.Match[str]) -> str:
    if token.lastgroup is None:
        return token[0]
    if token.lastgroup == "fence":
        return ""
    inner = token[token.lastgroup]
    if token.lastgroup == "single" or _has_bare_backslashes(inner):
        return json.dumps(inner, ensure_ascii=False)
    return f'"{inner}"'


def _has_bare_backslashes(string: str) -> bool:
    """No file has a tab or a new line in its name, so there even TOML's escapes are folders."""
    letters = {found[2] for found in _ESCAPE.finditer(string) if not found[1]}
    return bool(letters if _FILE_SUFFIX.search(string) else letters - set("btnfr"))


def _syntax_hint(line: str, cause: str) -> str:
    if "twice" in cause or "overwrite" in cause:
        return "give each key and table once (requirements are written [[require]])"
    if "=" not in line and not line.startswith("["):
        return "start a comment or title with #"
    if re.search(r"=\s*\d+,\d+\s*(#|$)", line):
        return "write a bare number with a decimal point"
    return 'write key = value, with words and quantities in quotes: cutoff = "1 GHz"'
