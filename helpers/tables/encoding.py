"""Turn a text file's bytes into UTF-8 with plain line ends."""

import codecs
import re
from contextlib import suppress
from itertools import islice

from charset_normalizer import from_bytes

from helpers.errors import DataError
from helpers.tables.reading import Reading

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it goes first
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_OTHER_FORMATS = {
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd": "a compressed archive",
    rb"%PDF-": "a PDF document",
    rb"\0{12}\xc2\xea\x81\x63": "a SAS catalog of formats, with no data",
    rb"(\*\*COMPRESSED\*\* ){2}": "a SAS CPORT file, which only SAS can read",
    rb"\x1c\0{7}ENCRYPTEDSAV": "an SPSS file that is locked with a password",
    rb"ARROW1\0|FEA1\0": "an Arrow or Feather file",
    rb"PAR1\x15": "a Parquet file",
    rb"\{\\rtf": "a rich text document",
    rb"(?i)\s*<(\?xml|!doctype|html|table)": "a web page or an XML file",
    rb'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:': "JSON",
}
_CODE_PAGES = [
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874",
    "cp932", "gb18030", "cp949", "cp950", "mac_roman", "cp850", "koi8_r",
]  # fmt: skip
# What other code pages look like when read as Western: a run of accents, or a sign in a word.
_GARBLED = re.compile(
    r"[À-ÿ]{4}|[À-ÿ¡-¿]{2}[¡-¿]|[a-z][À-ÖØ-ÞŠŽŒŸ]|[ƒ†‡ˆ˜¤¦¨¬¯¸]"
    r"|[^\W\d][¡-¬®-³¶¸-¿‚„‰‹›][^\W\d]|\b[£¥¹][a-zà-ÿ]{2}|[a-z]{3}[¹³¿¾]"
)
_LOST = "\N{REPLACEMENT CHARACTER}"
_SAMPLE = 1 << 16


def to_utf8(data: bytes, reading: Reading) -> bytes:
    """Decode the bytes, refusing what is not text."""
    for pattern, kind in _OTHER_FORMATS.items():
        if re.match(pattern, data[:200].removeprefix(codecs.BOM_UTF8)):
            raise DataError(f"The file is {kind}. Get its table as CSV or as an Excel workbook.")
    encoding = reading.options.encoding or _guess(data, reading)
    if not (encoding == "UTF-8" and data.isascii()):
        data = _recode(data, encoding)
    while data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
    for ending in (b"\r\n", b"\r\n", b"\r"):  # twice, as some programs write \r\r\n
        if b"\r" in data:
            data = data.replace(ending, b"\n")
    data = data.rstrip(b"\x1a\0")  # DOS's end-of-file mark, and padding
    if (at := data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, at) + 1
        raise DataError(
            f"The file is damaged or is not text: line {line} holds a zero byte. "
            "Save it again as CSV, or set the option encoding if you know it."
        )
    if not data.isascii() and (at := data.find(_LOST.encode())) >= 0:
        line = data.count(b"\n", 0, at) + 1
        reading.doubt(
            f"Line {line} holds the sign {_LOST}, which an earlier program put in place of a "
            "letter that it could not read. To get the letter back, use the original file."
        )
    return data


def decode_texts(texts: list[bytes], declared: str | None, reading: Reading) -> dict[bytes, str]:
    """Decode the names and words of a binary file, whose declared encoding may be wrong."""
    if not texts:
        return {}
    given = reading.options.encoding
    if declared and not given and _unicode_form(b"\n".join(texts)) != "UTF-8":
        with suppress(LookupError, UnicodeError):
            return {text: text.decode(declared) for text in texts}
    encoding = given or _guess(b"\n".join(texts), reading)
    _recode(b"  \n\n", encoding)  # refuses a name that is no encoding
    decoded = {text: text.decode(encoding, "replace") for text in texts}
    if damaged := [text for text in decoded.values() if _LOST in text]:
        reading.doubt(
            f"Some of the text, such as {damaged[0][:60]!r}, is not valid {encoding}. "
            "If more than a letter is wrong, set the option encoding."
        )
    return decoded


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode("utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
        raise DataError(
            f"The bytes on line {line} are not {encoding} text. Correct that line, save the file "
            "again as UTF-8, or set the option encoding to the right one, such as 'cp1252'."
        ) from None
    except (LookupError, ValueError):
        raise DataError(
            f"The option encoding cannot be {encoding!r}. It takes a name such as 'cp1252'."
        ) from None


def _guess(data: bytes, reading: Reading) -> str:
    if encoding := _unicode_form(data):
        reading.note(f"The text was read as {encoding}.")
        return encoding
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(line[:_SAMPLE] for line in dict.fromkeys(islice(lines, 500)))
    encoding = _code_page(sample)
    words = re.findall(r"\w*[^\x00-\x7f]+\w*", sample[:_SAMPLE].decode(encoding, "replace"))
    example = ", ".join(repr(word[:30]) for word in list(dict.fromkeys(words))[:3])
    (reading.note if encoding == "cp1252" else reading.doubt)(
        f"The text is not UTF-8 and was read in the code page {encoding}, which gives {example}. "
        "If that looks wrong, set the option encoding."
    )
    return encoding


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if abs(even - odd) > min(len(data), _SAMPLE) / 8:  # digits have a zero byte each in UTF-16
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    if data.isascii() or b"\0" in data.rstrip(b"\0"):
        return "UTF-8"
    # UTF-8 with a damaged byte is still UTF-8: a code page would garble the rest of it.
    text = data.decode("utf-8", "ignore")
    broken = len(data) - len(text.encode("utf-8"))
    valid = len(text) - len(text.encode("ascii", "ignore"))
    return "UTF-8" if valid > 2 * broken else None


def _code_page(sample: bytes) -> str:
    """Western unless that garbles the words, as a few accents are too few for statistics."""
    western = sample.decode("cp1252", "replace")
    if _LOST not in western and not _GARBLED.search(western):
        return "cp1252"
    words = b" ".join(word for word in re.split(rb'[\s,;"]+', sample) if not word.isascii())
    for threshold in (0.2, 1.0):
        if match := from_bytes(words, cp_isolation=_CODE_PAGES, threshold=threshold).best():
            return match.encoding
    raise DataError(
        "The file is not text in any usual encoding. Save it again as UTF-8 CSV, "
        "or set the option encoding if you know it."
    )
