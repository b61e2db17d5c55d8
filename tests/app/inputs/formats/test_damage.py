"""A damaged file of any format ends in a graph or in one clear line.

Set LSTUI_DAMAGED_FILES to try more files than the suite does.
"""

import gzip
import io
import os
import random
import zipfile

import graph_files
from graph_writers import SLOW, WRITERS, labelled_graph, written
from lstui import InputError

COUNT = int(os.environ.get("LSTUI_DAMAGED_FILES", "400"))
PIECES = [
    *"\n ,;\t\"'[](){}<>:#%-*|\\/=.0~٣²é\0",
    *("\n\n", "--", "->", "-1", "1e999", "nan", "null", "9" * 18, "9" * 5000, "[" * 200, "\\ud800"),
]
PROGRAMS = {
    "a.lp": b"maximize\n x + 2 y\nsubject to\n c: x + y <= 1\nbinary\n x y\nend\n",
    "a.mps": b"NAME a\nROWS\n N o\n L c\nCOLUMNS\n x o -1 c 1\nBOUNDS\n BV b x\nENDATA\n",
}


def sound_files(draw):
    """Return a name, a content and a relative frequency for a file of every format."""
    files = [(name, content, 1) for name, content in PROGRAMS.items()]
    numbered = labelled_graph(draw, "from 0")
    files += [(name, write(numbered), 1) for name, (_, write) in graph_files.WRITERS.items()]
    files.append(("a.col.gz", gzip.compress(files[2][1], mtime=0), 1))
    for name, writer in WRITERS.items():
        graph = labelled_graph(draw, draw.choice(["from 0", "from 1", "capitals", "bits"]))
        files.append((f"a{writer.extension}", written(name, graph), 0.2 if name in SLOW else 1))
    return files


def damaged(draw, content):
    if content.startswith(b"PK") and draw.random() < 0.7:
        return with_damaged_member(draw, content)
    for _ in range(draw.choice([1, 1, 2, 5])):
        place = draw.randrange(len(content) + 1)
        lines = content.split(b"\n")
        line = draw.randrange(len(lines))
        added = draw.choice([b"", draw.randbytes(1), draw.choice(PIECES).encode()])
        changed = content[:place] + added + content[place + draw.choice([0, 1, 1, 3, 20]) :]
        content = draw.choice(
            [
                *[changed] * 5,
                content[:place],
                content[place:],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join([*lines[:line], draw.choice(lines), *lines[line:]]),
            ]
        )
    return content


def with_damaged_member(draw, content):
    """Damage a file within a zip archive, so that the checksums still hold."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        victim = draw.choice(old.namelist())
        for name in old.namelist():
            new.writestr(name, damaged(draw, old.read(name)) if name == victim else old.read(name))
    return buffer.getvalue()


def damaged_files(count):
    for start in range(0, count, 1000):
        draw = random.Random(start)
        files = sound_files(draw)
        chosen = draw.choices(files, [file[2] for file in files], k=min(1000, count - start))
        for name, content, _ in chosen:
            yield draw.choice([name, "a"]), damaged(draw, content)


def test_damaged_files_give_a_graph_or_one_clear_line(tmp_path, capfd):
    for name, content in damaged_files(COUNT):
        try:
            instance = graph_files.read(tmp_path, content, name)
            outcome = len(set(instance.labels)) == instance.problem.n
        except InputError as error:
            outcome = str(error).startswith(str(tmp_path)) and len(str(error)) < 650
        assert outcome, content
    assert capfd.readouterr() == ("", "")
