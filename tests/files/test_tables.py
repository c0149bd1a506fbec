import bz2
import csv
import gzip
import io
import lzma
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import byway
from byway import BywayError

EDGES = [("Köln", "007", 27.5), ("007", "NA", 1250.0), ("NA", "São Paulo", 0.0), ("Köln", "007", 27.5)]
ROWS = "Köln,007,27.5\n007,NA,1250\nNA,São Paulo,0\nKöln,007,27.5\n"
CLEAN = "source,target,weight\n" + ROWS
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

SAVED_AS = {
    "clean": CLEAN,
    "no last newline": CLEAN.rstrip(),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "ctrl-z": CLEAN + "\x1a",
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "utf-16-le", "utf-16-be")},
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "pipes": CLEAN.replace(",", "|"),
    "decimal commas": GERMAN,
    "grouped": GERMAN.replace("1250", "1.250,00"),
    "grouped by a space": GERMAN.replace("1250", "1\u202f250"),
    "grouped in quotes": CLEAN.replace("1250", '"1,250.00"'),
    "quoted decimal commas": CLEAN.replace("27.5", '"27,5"'),
    "exponent": CLEAN.replace("1250", "1.25E+03"),
    "excel hint": "sep=;\n" + GERMAN,
    "capitals": "SOURCE,Target,Weight\n" + ROWS,
    "usual names": "From node,To node,Length (km)\n" + ROWS,
    "german names": "Von,Nach,Länge\n" + ROWS,
    "neo4j names": ":START_ID,:END_ID,cost\n" + ROWS,
    "no header": ROWS,
    "title": "Links, from Köln to Brazil\nExported 2024-05-01,,\n,,\n" + CLEAN,
    "title that names the ends": "Links from A to B\n" + GERMAN,
    "comments": "# from, to\n" + CLEAN + "# the end, really\n",
    "commented header": "# " + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,\n \n"),
    "padded": CLEAN.replace(",", " ,\xa0"),
    "quoted and padded": CLEAN.replace("Köln,", ' "Köln" , '),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "blank first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "kept as text": CLEAN.replace("007", '="007"'),
    "two exports joined": "\ufeff" + CLEAN.replace("NA,São", "\ufeffsource,target,weight\nNA,São"),
    "other columns": "note,to,km,from\n"
    + "".join(f'"two\nlines, ""quoted""",{v},{w},{u}\n' for u, v, w in EDGES),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_same_edges(read, way):
    assert read(SAVED_AS[way]) == EDGES


HEAD = "source,target,weight\n"
REFUSED = {
    "code page": ((HEAD + "Омск,B,1\n").encode("cp1251"), r"line 2: .*'Омск' in cp1251.*--encoding"),
    "point or group": ("from;to;km\nA;B;12\nB;C;1.250\n", r"line 3: .*ambiguous: it is 1250 or 1\.250"),
    "comma or group": (HEAD + 'A,B,"1,250"\n', r"line 2: .*ambiguous.*--decimal"),
    "group among decimals": ("from;to;km\nA;B;2,5\nB;C;1.250\n", r"line 3: .*ambiguous"),
    "two marks": ("from;to;km\nA;B;2,5\nB;C;3.5\n", r"line 3: .*decimal mark ','"),
    "bare decimal comma": (HEAD + "A,B,1\n\nB,C,2,5\n", r"line 4: The row has 4 cells"),
    "unit": (HEAD + "A,B,12 km\n", r"line 2: The weight '12 km' is not a number"),
    "nan": (HEAD + "A,B,nan\n", "line 2: .*not a number"),
    "underscore": (HEAD + "A,B,1_0\n", "line 2: .*not a number"),
    "overflow": (HEAD + "A,B,1e999\n", "line 2: The weight is '1e999'"),
    "negative": (HEAD + "A,B,1\nB,C,\u221210\n", "line 3: The weight is .*10"),
    "missing weight": (HEAD + "A,B,1\nB,C\n", "line 3: The weight is missing.*--default-weight"),
    "total": (HEAD + "A,B,1\nTotal,,1\n", "line 3: The target is empty"),
    "total of ids": ("id,from,to\n1,2,3\nTotal,2,3\n", "line 3: 'Total' begins a row of totals"),
    "after a long cell": ('from,to,note\nA,B,"x\ny\nz"\n,C,\n', "line 5: The source is empty"),
    "unclosed quote": (HEAD + 'A,B,1\n"B,C,1\nC,D,1\n', "line 3: .*quote"),
    "two stray quotes": (HEAD + '"A,B,1\nC",D,1\n', "line 2: .*spans lines"),
    "rounded id": (HEAD + "1.23457E+11,B,1\n", "line 2: .*spreadsheet has rounded"),
    "failed lookup": (HEAD + "A,#N/A,1\n", "line 2: .*spreadsheet error"),
    "colour codes": (HEAD + "A,\x1b[32mB,1\n", "line 2: .*control character"),
    "comment or row": (HEAD + "A,B,1\n#B,C,1\n", "line 3: .*comment or a row"),
    "unknown header": ("here,there,km\nA,B,1\n", "line 1: It is unclear which of 'here', 'there'"),
    "unknown header of two": ("here,there\nA,B\nB,C\n", "line 1: It is unclear"),
    "unknown header of numbers": ("here there\n1 2\n2 3\n", "line 1: It is unclear"),
    "numbered header": ("0,1,2\nA,B,1\n", "line 1: It is unclear"),
    "two weights": ("from,to,km,cost\nA,B,1,2\n", "line 1: The weight is ambiguous.*'km'.*'cost'"),
    "two sources": ("source,source,target\nA,B,C\n", "line 1: The source is ambiguous"),
    "unknown numbers": ("from,to,capacity\nA,B,40\n", "line 1: .*'capacity'.*--unweighted"),
    "four columns": ("1 2 1 1700000000\n", "line 1: With 4 columns"),
    "header sorted down": ("A,B,1\n" + HEAD + "T,U,1\n", "line 1: .*header is below it"),
    "one column": ("A:B:1\n", "line 1: .*--delimiter"),
    "empty": ("\n\n", "is empty"),
    "header alone": (HEAD, "has no edges"),
    "workbook": (b"PK\x03\x04rest", "Save the sheet as CSV"),
    "binary": (HEAD + "A,B,1\n\0", "line 3: .*NUL"),
    "json": ('{"links": []}', "looks like JSON"),
    "matrix market": ("%%MatrixMarket matrix\n3 3 1\n1 2 1\n", "Matrix Market"),
    "cut gzip": (gzip.compress(CLEAN.encode())[:-9], "damaged or cut short"),
    "cut utf-16": (CLEAN.encode("utf-16")[:-1], "not in the encoding utf-16"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_a_doubtful_file_is_refused_with_its_line(read, fault):
    content, message = REFUSED[fault]
    with pytest.raises(BywayError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        (CLEAN.encode("cp1252"), {"encoding": "cp1252"}, EDGES),
        (CLEAN.encode("utf-16"), {"encoding": "cp1252"}, EDGES),
        ("from;to;km\nA;B;1.250\n", {"decimal": ","}, [("A", "B", 1250)]),
        ("from;to;km\nA;B;1.250\n", {"decimal": "."}, [("A", "B", 1.25)]),
        (HEAD + "A,B,\nB,C,2\n", {"default_weight": 7}, [("A", "B", 7), ("B", "C", 2)]),
        (HEAD + "A,B,x\n", {"unweighted": True}, [("A", "B", None)]),
        (HEAD + "A,B,1\n#B,C,1\n", {"comments": True}, [("A", "B", 1)]),
        (HEAD + "#B,C,1\n", {"comments": False}, [("#B", "C", 1)]),
        (
            "Title\nx,here,there\n3,A,B\n",
            {"source": "THERE", "target": "here", "weight": "x"},
            [("B", "A", 3)],
        ),
        ("9 1 2 5\n", {"source": 2, "target": "3", "weight": 4}, [(1, 2, 5)]),
        ("here,there\nA,B\n", {"header": True}, [("A", "B", None)]),
        ("from,to\n", {"header": False}, [("from", "to", None)]),
        ("A:B:1\n", {"delimiter": ":"}, [("A", "B", 1)]),
        ("A,1 B,2 3\n", {"format": "edgelist"}, [("A,1", "B,2", 3)]),
    ],
)
def test_an_option_settles_the_doubt(read, content, options, edges):
    assert read(content, **options) == edges


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wieght": "km"}, "Did you mean 'weight'"),
        ({"weight": "wieght"}, "no column 'wieght'. Did you mean 'weight'"),
        ({"weight": 4}, "no column 4"),
        ({"source": "target"}, "a column each"),
        ({"weight": "km", "unweighted": True}, "contradict"),
        ({"default_weight": -1}, "default_weight=-1"),
        ({"one_way": True}, "a column's name"),
        ({"one_way": "weight", "directed": False}, "contradicts"),
        ({"exclude": ["planned"]}, "map each column"),
        ({"sheet": "links"}, "not a workbook"),
        ({"directed": "no"}, "directed='no'"),
        ({"encoding": "rot13"}, "text encoding"),
        ({"delimiter": "ab"}, "one character"),
    ],
)
def test_bad_options_are_named(read, options, message):
    with pytest.raises(BywayError, match=message):
        read(CLEAN, **options)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", [(1, 2, None), (2, 3, None)]),
        ("% sym\n  1   2\t0.5\n\n2 3 1.250  # a note\n", [(1, 2, 0.5), (2, 3, 1.25)]),
        ("# source target\na b\nc d\n", [("a", "b", None), ("c", "d", None)]),
        ('from to km\n"New York" Boston 3\n', [("New York", "Boston", 3)]),
        ("a b {'weight': 2.5}\nb c {'weight': 1}\n", [("a", "b", 2.5), ("b", "c", 1)]),
        ("New York\tBoston\t3\n", [("New York", "Boston", 3)]),
        ("start,end,5\nend,far,1\n", [("start", "end", 5), ("end", "far", 1)]),
        ("from,to\n#1,#2\n#2,#3\n", [("#1", "#2", None), ("#2", "#3", None)]),
        ("id,from,to,owner\n1,A,B,Acme\n", [("A", "B", None)]),
        ("from,to,km,note\nA,B,2,Омск\n".encode("cp1251"), [("A", "B", 2)]),
    ],
)
def test_lists_and_tables_that_need_no_option(read, content, edges):
    assert read(content) == edges


@pytest.mark.parametrize("odd", ["007", "+7", "-0", "7.0", "1_0", "\u0667", "9223372036854775808"])
def test_one_id_that_is_no_plain_integer_makes_all_text(read, odd):
    assert read(f"from,to\n1,2\n2,{odd}\n") == [("1", "2", None), ("2", odd, None)]


def test_plain_integers_are_integers_to_the_last_digit(read):
    assert read("from,to\n-5,9223372036854775807\n") == [(-5, 2**63 - 1, None)]
    assert read("from,to\n0,9007199254740993\n") == [(0, 2**53 + 1, None)]


LONG = [(n, n + 1, n / 8) for n in range(40_000)]
LONG_TEXT = HEAD + "".join(f"{u},{v},{w}\n" for u, v, w in LONG)


def test_what_comes_late_in_a_long_file_still_counts(read):
    assert read(LONG_TEXT) == LONG
    assert read(LONG_TEXT + "007,7,1\n") == [*((str(u), str(v), w) for u, v, w in LONG), ("007", "7", 1)]
    with pytest.raises(BywayError, match="line 40002: The weight is '-1'"):
        read(LONG_TEXT + "1,2,-1\n")
    with pytest.raises(BywayError, match=r"line 40002: .*decimal mark '\.'"):
        read(LONG_TEXT + '1,2,"2,5"\n')


NAMES = st.text("ab7 ,;\t\"'|ö=", min_size=1, max_size=5).filter(lambda n: n == n.strip() and '="' not in n)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.tuples(NAMES, NAMES, st.integers(0, 10**6).map(lambda n: n / 4)), min_size=1, max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_a_csv_writer_wrote_is_read_back(tmp_path_factory, edges, delimiter, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([("from", "to", "km"), *edges])
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_bytes(text.getvalue().encode())
    graph = byway.Graph.from_file(path)
    sources, targets = (
        map(str, graph._network.keys.at(ends))
        for ends in (graph._network.links.sources, graph._network.links.targets)
    )
    assert list(zip(sources, targets, graph._network.links.weights, strict=True)) == edges
