"""Decode the names in a MIDI file, which does not say in what code page they were typed."""

import re
from collections.abc import Callable, Sequence

from segcrf._formats.reading.decoding import narrow_encoding, one_line

_MAX_NAME_BYTES = 1024
_FOREIGN = re.compile(r"[^\x00-\x7f]")
_WORD = re.compile(r"[^\W\d_]+")
_CYRILLIC_WORD = re.compile("[\u0410-\u044f\u0401\u0451\u0404\u0454\u0406\u0456\u0407\u0457]+")
# A few bytes are often good text in several code pages. What tracks are usually called decides.
_USUAL_WORDS = re.compile(
    "钢琴|鋼琴|提琴|吉他|贝斯|貝斯|旋律|弦乐|弦樂|伴奏|和弦|音轨|音軌|轨道|人声|打击|打擊|鼓|笛"
    "|ピアノ|ギター|ベース|ドラム|メロディ|ﾋﾟｱﾉ|ｷﾞﾀｰ|ﾍﾞｰｽ|ﾄﾞﾗﾑ|ﾒﾛﾃﾞｨ"
    "|피아노|기타|베이스|드럼|멜로디|트랙|보컬|반주"
    "|пиано|рояль|гитар|бас|барабан|ударн|мелоди|скрипк|вокал|голос|струн|флейт|трек",  # noqa: RUF001
    re.IGNORECASE,
)


def decoded_names(names: Sequence[bytes]) -> list[str]:
    """Return each name as UTF-8 if it is that, and the others in the code page that suits them.

    >>> decoded_names(["Рояль".encode("cp1251"), "钢琴".encode(), b"Bass\\0"])
    ['Рояль', '钢琴', 'Bass']
    """
    texts = [_as_utf8(name) for name in names]
    others = [name for name, text in zip(names, texts, strict=True) if text is None]
    encoding = _code_page(b"\n".join(others)[: 16 * _MAX_NAME_BYTES]) if others else ""
    return [
        one_line((text or name.decode(encoding or "utf-8", "ignore")).lstrip("\ufeff"))[
            :_MAX_NAME_BYTES
        ]
        for name, text in zip(names, texts, strict=True)
    ]


def _as_utf8(name: bytes) -> str | None:
    """Decode UTF-8, even if a sequencer's limit on length has cut its last character short."""
    try:
        return name.decode()
    except UnicodeDecodeError as error:
        whole = name[: error.start].decode()
        return whole if error.end == len(name) and len(_FOREIGN.findall(whole)) > 1 else None


def _code_page(data: bytes) -> str:
    """Return the encoding under which most of `data` is ordinary text. The earlier wins a tie."""
    western = narrow_encoding(data)
    shares: dict[str, Callable[[str], float]] = {
        western: _western_share,
        "cp932": lambda text: _common_share(text, "cp932", b"\x81\x40", b"\x98\x72"),
        "gbk": lambda text: _common_share(text, "gb2312", b"\xa1\xa1", b"\xd7\xf9"),
        "cp1251": _cyrillic_share,
        "cp949": lambda text: _common_share(text, "euc_kr", b"\xa1\xa1", b"\xc8\xfe"),
        "cp950": lambda text: _common_share(text, "big5", b"\xa1\x40", b"\xc6\x7e"),
        "koi8_r": _cyrillic_share,
    }

    def score(encoding: str) -> float:
        text = data.decode(encoding, "replace")
        return shares[encoding](text) + bool(_USUAL_WORDS.search(text)) / 2

    return max(shares, key=score)


def _western_share(text: str) -> float:
    """Return the share of foreign characters that are accents in plain words, or lone signs."""
    letters = sum(
        n_foreign
        for word in _WORD.findall(text)
        if (n_foreign := len(_FOREIGN.findall(word))) <= (len(word) + 1) // 2
        and (word[1:].islower() or word.isupper() or len(word) == 1)
    )
    signs = re.findall(r"(?<![^\x00-\x7f])[©®°´«»–—‘’“”…ªº¡¿](?![^\x00-\x7f])", text)  # noqa: RUF001
    return min((letters + len(signs)) / max(len(_FOREIGN.findall(text)), 1), 1.0)


def _cyrillic_share(text: str) -> float:
    """Return the share of foreign characters that make Cyrillic words with capitals in place."""
    letters = sum(
        len(word)
        for word in _WORD.findall(text)
        if _CYRILLIC_WORD.fullmatch(word) and (word[1:].islower() or word.isupper())
    )
    return letters / max(len(_FOREIGN.findall(text)), 1)


def _common_share(text: str, standard: str, first: bytes, last: bytes) -> float:
    """Return the share of foreign characters in an East Asian standard. Rare ones count half."""
    foreign = _FOREIGN.findall(text)
    weight = 0.0
    for character in filter(str.isprintable, foreign):
        code = character.encode(standard, "ignore")
        if len(code) == 1:  # half-width kana, which many other bytes look like
            weight += 0.75
        elif len(code) == 2:
            weight += 1 if first <= code <= last else 0.5
    return weight / max(len(foreign), 1)
