"""`lstui fetch`."""

import socket

import pytest

from commands import batch
from in_process import call, info
from lstui.inputs import download
from lstui.inputs.fetch import fetch_collection
from mirror import FILES


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "data" / "collections" / "dimacs"


def held(cache):
    return {path.name.removesuffix(".stb"): path.read_bytes() for path in cache.glob("*")}


@pytest.mark.parametrize("folder", ["/deep/down/", "/", "/dimacs/"])
def test_a_mirror_is_fetched_once(server, cache, folder):
    server.folder = folder
    assert call("list", "--json").rows[2]["missing"] == 6
    done = call("fetch", "dimacs", "--mirror", server.url)
    assert (done.code, held(cache)) == (0, FILES)
    assert len(server.asked) <= len(FILES) + 2
    assert call("list", "--json").rows[2]["missing"] == 0
    assert info("dimacs/g5")["n"] == 5
    server.asked.clear()
    assert "6 of 6 files" in call("fetch", "dimacs", "--mirror", server.url).out
    assert server.asked == []


def test_passing_faults_are_retried(server, cache):
    faults = [["hang up"], ["hang up", 500], [503], [502, 429]]
    server.faults = dict(zip(FILES, map(iter, faults), strict=False))
    assert call("fetch", "dimacs", "--mirror", server.url).code == 0
    assert held(cache) == FILES


def test_lasting_faults_are_listed_and_the_rest_is_kept(server, cache):
    faults = ["wrong", "drop", 404, 500, "long"]
    server.faults = {name: iter([fault] * 9) for name, fault in zip(FILES, faults, strict=False)}
    done = call("fetch", "dimacs", "--mirror", server.url)
    assert (done.code, held(cache)) == (1, {"g8": FILES["g8"]})
    assert [line for line in done.err.splitlines() if line.startswith("lstui")] == [
        "lstui: g3, g7: wrong checksum",
        "lstui: g4: the connection was dropped",
        "lstui: g5: HTTP 404",
        "lstui: g6: HTTP 500",
    ]
    server.faults, server.asked = {}, []
    assert call("fetch", "dimacs", "--mirror", server.url).code == 0
    assert server.asked == ["g3", "g4", "g5", "g6", "g7"]


@pytest.mark.parametrize("listening", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_mirror_ends_the_work_at_the_first_file(server, monkeypatch, listening):
    monkeypatch.setattr(download, "TIMEOUT", 0.05)
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        if listening:
            dead.listen()
        result = fetch_collection("dimacs", mirror=f"http://127.0.0.1:{dead.getsockname()[1]}")
    assert (result.untried, server.asked) == (list(FILES), [])
    assert ("timed out" if listening else "Connection refused") in result.error
    assert "lstui fetch dimacs --from DIR" in result.error


def test_a_server_is_left_alone_for_as_long_as_it_asks(server, cache):
    server.faults["g3"] = iter([(429, {"Retry-After": "1"})])
    done = call("fetch", "dimacs", "--mirror", server.url)
    assert (done.code, held(cache), server.asked) == (0, FILES, ["g3", *FILES])
    assert server.times[1] - server.times[0] >= 1


def test_a_server_that_stays_busy_is_not_asked_for_other_files(server):
    server.faults["g3"] = iter([503] * 9)
    result = fetch_collection("dimacs", mirror=server.url)
    assert (result.untried, server.asked) == (list(FILES), ["g3"] * 3)
    assert "is busy (HTTP 503); fetch again later" in result.error


@pytest.mark.parametrize("retry_after", ["soon", "9" * 5000], ids=["word", "huge"])
def test_an_unreadable_wait_ends_the_work_and_keeps_what_is_whole(server, cache, retry_after):
    server.faults["g4"] = iter([(429, {"Retry-After": retry_after})])
    done = call("fetch", "dimacs", "--mirror", server.url)
    assert (done.code, list(held(cache)), server.asked) == (1, ["g3"], ["g3", "g4"])
    assert "fetch again later" in done.err


def test_cancelling_keeps_what_is_whole(server, cache):
    steps = []
    result = fetch_collection(
        "dimacs", mirror=server.url, on_progress=steps.append, cancelled=lambda: len(steps) > 2
    )
    assert (result.fetched, result.complete) == (["g3", "g4"], False)
    assert held(cache).keys() == {"g3", "g4"}
    assert (steps[2].done, steps[2].done_bytes, steps[2].total) == (2, 2 * len(FILES["g3"]), 6)


def test_an_interrupt_leaves_no_half_file(server, cache, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("os.fsync", interrupt)
    assert call("fetch", "dimacs", "--mirror", server.url).code == 130
    assert list(cache.iterdir()) == []


def test_a_damaged_file_is_not_used_and_is_fetched_again(server, cache):
    call("fetch", "dimacs", "--mirror", server.url)
    (cache / "g4.stb").write_bytes(FILES["g5"])
    done = call("info", "g4")
    assert (done.code, done.out) == (2, "")
    assert "is damaged" in done.err
    assert fetch_collection("dimacs", mirror=server.url).fetched == ["g4"]


def test_from_a_folder_by_checksum(server, cache, tmp_path):
    folder = tmp_path / "stick" / "below"
    folder.mkdir(parents=True)
    (folder / "loop").symlink_to(folder.parent)
    (folder / "broken").symlink_to("nowhere")
    for name, content in {"x": "g3", "g3.stb": "g4", "y.txt": "g5", "g7.stb": "g3"}.items():
        (folder / name).write_bytes(FILES[content])
    (folder / "g6.stb").write_bytes(FILES["g6"].replace(b"\n", b"\r\n"))
    done = call("fetch", "dimacs", "--from", folder.parent)
    assert (done.code, server.asked) == (1, [])
    assert held(cache) == {name: FILES[name] for name in ("g3", "g4", "g5", "g6")}
    assert "g7: wrong checksum in" in done.err
    assert "g8: not found in" in done.err


def test_a_cache_that_cannot_be_written(server, tmp_path):
    (tmp_path / "data").write_text("a file")
    done = call("fetch", "dimacs", "--mirror", server.url)
    assert (done.code, server.asked) == (1, [])
    assert "LSTUI_DATA" in done.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["dimax", "--from", "."], "did you mean 'dimacs'"),
        (["dimacs", "--from", "nowhere"], "--from nowhere: No such file"),
        (["dimacs", "--mirror", ""], "expected http://HOST/PATH"),
        (["dimacs", "--mirror", "graphs/"], "for a folder, use --from"),
        (["dimacs", "--mirror", "http://127.0.0.1:port"], "expected http://HOST/PATH"),
        (["dimacs", "--mirror", "graphs", "--from", "."], "not both"),
    ],
)
def test_bad_usage(server, arguments, message):
    done = call("fetch", *arguments)
    assert (done.code, server.asked) == (2, [])
    assert message in done.err


def test_the_real_files_can_be_run_after_fetching(reference_data):
    assert call("fetch", "dimacs", "--from", reference_data / "dimacs").code == 0
    records = batch("dimacs/brock200*", "-r", "theta", "--tol", "1e-2", "--jobs=1", "--threads=1")
    assert [record["instance"]["alpha"] for record in records] == [21, 12, 15, 17]
