"""How many small files `chardet` reads rightly, with several lists of encodings to choose from.

python benchmarks/text.py
"""

from collections import Counter
from collections.abc import Iterator

import chardet

from xtrace.text import _OLDER, _UNICODE

WORDS = {
    "Western": [
        ("café élève garçon forêt naïve où déjà cœur très fenêtre", "cp1252 mac_roman"),
        ("Straße über schön Mädchen größer müde Käse hören Tür süß", "cp1252 mac_roman"),
        ("niño mañana canción árbol después también está señor número día", "cp1252 mac_roman"),
        ("coração não você pão irmã avô três maçã país até", "cp1252"),
        ("don’t “quoted” café it’s naïve we’re résumé isn’t won’t John’s", "cp1252 mac_roman"),
    ],
    "Central European": [
        ("mąka żółć łąka książka dzień wąż miłość źródło część gęś", "cp1250"),
        ("řeka člověk příliš žena město děti kůň šťastný učitel dům", "cp1250"),
        ("tükör szőlő gyűrű víz öröm könyv hűtő szép tűz erdő", "cp1250"),
    ],
    "Cyrillic": [
        ("молоко привет собака человек город вода хорошо книга улица работа", "cp1251 koi8_r"),
        ("їжак привіт місто людина вода дякую країна мова гарно пісня", "cp1251"),
    ],
    "Greek and Turkish": [
        ("νερό σπίτι καλημέρα άνθρωπος θάλασσα βιβλίο ψωμί ήλιος δρόμος παιδί", "cp1253"),
        ("ağaç ışık şeker çocuk güneş öğrenci kapı yağmur teşekkür balık", "cp1254"),
    ],
    "East Asian": [
        ("こんにちは ありがとう 学校 先生 さくら 日本語 東京 たべる みず 犬", "cp932 euc_jp"),
        ("你好 谢谢 学校 老师 中国 朋友 今天 喜欢 电话 问题", "gb18030"),
        ("你好 謝謝 學校 老師 中國 朋友 今天 喜歡 電話 問題", "big5"),
        ("안녕하세요 감사합니다 학교 선생님 한국 친구 오늘 사랑 전화 사람", "cp949"),
    ],
}
LISTS = {
    "all that chardet knows": None,
    "Unicode and Western": [*_UNICODE, "cp1252", "mac-roman"],
    "ours": [*_UNICODE, *_OLDER],
    "ours and ISO 8859-2": [*_UNICODE, *_OLDER, "iso8859-2"],
}


def files(words: list[str]) -> Iterator[str]:
    """Word lists, transcripts, a TextGrid's lines, and an English list with one other word."""
    yield from ("\n".join(words[:count]) + "\n" for count in (4, 10))
    yield "".join(f"take{n} {words[n]} {words[n + 1]}\n" for n in range(9))
    yield "".join(f'  xmin = {n}\n  xmax = {n + 1}\n  text = "{w}"\n' for n, w in enumerate(words))
    yield f"alpha\nbravo\ncharlie\n{words[0]}\ndelta\n"


def main() -> None:
    for name, encodings in LISTS.items():
        right, every = Counter[str](), Counter[str]()
        for script, languages in WORDS.items():
            for words, used in languages:
                for text in files(words.split()):
                    for data in (text.encode(each) for each in used.split()):
                        found = chardet.detect(
                            data, include_encodings=encodings, compat_names=False
                        )
                        right[script] += (
                            data.decode(found["encoding"] or "ascii", "replace") == text
                        )
                        every[script] += 1
        parts = ", ".join(f"{script} {right[script]}/{every[script]}" for script in every)
        print(f"{name}: {right.total()} of {every.total()} ({parts})")


if __name__ == "__main__":
    main()
