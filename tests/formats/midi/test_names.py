# ruff: noqa: RUF001
import pytest

from segcrf._formats.midi.names import decoded_names

NAMES = {
    "utf-8": ["钢琴", "Рояль", "Flöte"],
    "cp1252": ["Flöte", "Flûte à bec", "Violão", "Größe", "©1998 Café", "ÉTÉ", "Müller’s"],
    "cp1251": ["Рояль", "Бас", "БАСС", "Труба 1", "альт", "Соло"],
    "koi8_r": ["Гитара", "Труба"],
    "cp932": ["ピアノ", "ﾋﾟｱﾉ", "主旋律", "さくら", "尺八", "ストリングス1"],
    "gbk": ["钢琴", "弦乐", "二胡", "古筝", "茉莉花"],
    "cp950": ["鋼琴", "小提琴"],
    "cp949": ["피아노", "드럼"],
}


@pytest.mark.parametrize(
    ("encoding", "name"), [(encoding, name) for encoding in NAMES for name in NAMES[encoding]]
)
def test_a_name_alone(encoding, name):
    assert decoded_names([name.encode(encoding)]) == [name]


def test_a_name_that_could_be_chinese_follows_the_others_of_its_file():
    names = ["바다", "피아노", "Bass"]
    assert decoded_names([name.encode("cp949") for name in names]) == names


def test_a_name_cut_short_within_a_character():
    assert decoded_names(["大钢琴".encode()[:-1]]) == ["大钢"]


def test_any_bytes_make_one_line():
    [name] = decoded_names([bytes(range(256))])
    assert name.splitlines() == [name]
