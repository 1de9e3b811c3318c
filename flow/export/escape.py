"""A user's text, made harmless for file formats that are ASCII and have commands of their own."""

import re
import unicodedata

# Long enough for any sensible name, short enough for every file system and CAM line buffer.
_LONGEST_STEM = 80


def escaped(text: str, reserved: str = "") -> str:
    r"""One line of printable ASCII; the rest and `reserved` become \uXXXX, as in Gerber strings."""

    def code(character: str) -> str:
        if " " <= character <= "~" and character not in reserved:
            return character
        number = ord(character)
        return f"\\u{number:04X}" if number <= 0xFFFF else f"\\U{number:08X}"

    return "".join(map(code, text))


def title(name: str) -> str:
    """The opening comment of a Gerber or drill file. The first word keeps readers from taking
    a name for one of the comments that they act on."""
    return "Board " + escaped(name[:_LONGEST_STEM], reserved="*%,\\")


def one_line(text: str) -> str:
    """For people to read: accents stay, line breaks and control characters become spaces."""
    return "".join(character if character.isprintable() else " " for character in text)


def file_stem(name: str) -> str:
    """What is left of a name that every unzip tool and upload form takes."""
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    stem = re.sub(r"[^A-Za-z0-9._-]+", "_", "".join(letters))
    return stem[:_LONGEST_STEM].strip("._-") or "board"
