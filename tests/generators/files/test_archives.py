import gzip
import io
import tarfile
import zipfile

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from matchbench.generators.files import compression

MTX = b"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n2 1\n"
VECTOR = b"%%MatrixMarket matrix array real general\n2 1\n1\n1\n"
RB = b"Toy\n2 1 1 0\npua 2 2 2 0\n(3I2) (2I2)\n 1 2 3\n 2 1\n"
KONECT = b"% bip unweighted\n1 2\n2 1\n"
DOWNLOADS = {
    "SuiteSparse MM": {"t/t_b.mtx": VECTOR, "t/t.mtx": MTX, "t/t_coord.mtx": VECTOR, "t/t_name.txt": b"a b"},
    "SuiteSparse RB": {"t/t.txt": b"% t", "t/t_b.mtx": VECTOR, "t/t_A_01.rb": RB, "t/t.rb": RB},
    "KONECT": {"t/README.t": b"", "t/meta.t": b"a: b", "t/out.t_t": KONECT, "t/ent.t_t.name": b"a b"},
    "Network Repository": {"readme.html": b"<html>", "t.edges": KONECT, "t.node_labels": b"1,1"},
    "macOS": {"./t.mtx": MTX, "./._t.mtx": b"\0", "__MACOSX/t.mtx": b"\0", ".DS_Store": b"\0"},
    "compressed within": {"t.mtx.gz": gzip.compress(MTX), "LICENSE": b"a b"},
}


def tar(files, mode="w"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


@pytest.mark.parametrize("pack", [tar, lambda f: tar(f, "w:gz"), lambda f: tar(f, "w:bz2"), zipped])
@pytest.mark.parametrize("download", DOWNLOADS)
def test_a_download_gives_its_graph(parse, pack, download):
    assert parse(pack(DOWNLOADS[download])).edges == {(1, 2), (2, 1)}


def test_the_matrices_that_were_left_are_named(parse):
    [note] = parse(tar(DOWNLOADS["SuiteSparse MM"])).notes
    assert "read 't/t.mtx', and not 't/t_b.mtx', 't/t_coord.mtx'" in note


@pytest.mark.parametrize("pack", [tar, zipped])
@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.mtx": MTX, "b.csv": b"a,b"}, "more than one graph file: 'a.mtx', 'b.csv'"),
        ({"g.mtx": MTX, "g_large.mtx": MTX}, "more than one graph file"),
        ({"a/a.mtx": MTX, "b/b.mtx": MTX}, "more than one graph file"),
        ({"README": b"a b"}, "no graph file, only 'README'"),
        ({"a.mtx": MTX[:-4]}, "input: a.mtx, line 3: the file is cut short"),
        ({"a.zip": zipped({"a.mtx": MTX})}, "an archive within an archive"),
    ],
)
def test_an_archive_without_one_sound_graph_is_refused(refusal, pack, files, message):
    assert message in refusal(pack(files))


def test_damage_after_the_first_file_does_not_hide_the_second(refusal):
    data = tar({"a.mtx": MTX, "b.mtx": MTX})
    assert "damaged or cut short" in refusal(data[:1024])
    assert "damaged or cut short" in refusal(data[:1024] + b"?" + data[1025:])


def test_a_wrong_checksum_is_refused(refusal):
    data = tar({"a.mtx": MTX}, "w:gz")
    assert "damaged" in refusal(data[:-8] + bytes(4) + data[-4:])
    assert "damaged" in refusal(zipped({"a.mtx": MTX}, zipfile.ZIP_STORED).replace(b"2 1\n", b"2 2\n"))


def test_a_workbook_is_refused_by_name(refusal):
    assert "a workbook" in refusal(zipped({"[Content_Types].xml": b"", "xl/workbook.xml": b""}))


@pytest.mark.parametrize("kind", [tarfile.REGTYPE, tarfile.XHDTYPE, tarfile.GNUTYPE_LONGNAME])
def test_a_tar_is_refused_by_the_size_in_a_header_before_the_data_is_read(refusal, kind):
    member = tarfile.TarInfo("a.mtx")
    member.size, member.type = 2**50, kind
    # A recent tarfile reads an extended header in pieces, and so finds that the data is missing.
    message = refusal(gzip.compress(member.tobuf(tarfile.GNU_FORMAT)))
    assert "available memory" in message or (not member.isfile() and "cut short" in message)


@pytest.mark.parametrize("name", ["a.mtx", "a.npy"])
def test_a_zip_is_refused_by_its_sizes_before_a_file_is_opened(refusal, monkeypatch, name):
    data = zipped({name: bytes(100_000)})
    monkeypatch.setattr(compression, "_CHUNK_BYTES", 1000)
    monkeypatch.setattr(compression, "available_memory", lambda: 10_000)
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_: pytest.fail("opened"))
    assert "available memory" in refusal(data)


EDGES, NODES = b"source,target\na,x\na,y\nb,x\nc,z\n", b"id,label\na,Alpha\nb,Beta\n"


def saved(save, *args, **options):
    save(file := io.BytesIO(), *args, **options)
    return file.getvalue()


@pytest.mark.parametrize("pack", [tar, zipped])
@pytest.mark.parametrize(
    "name",
    ["citation_edges.csv", "d/CITATION.tsv.gz", "citation_edges.txt", "license-holders.el", "README.csv"],
)
def test_a_data_file_is_never_skipped_as_documentation(parse, refusal, pack, name):
    data = pack({name: EDGES, "nodes.csv": NODES})
    assert f"{name!r}, 'nodes.csv'; --member" in refusal(data)
    assert parse(data, member=name).graph.n_edges == 4
    assert parse(pack({name: EDGES})).graph.n_edges == 4


@pytest.mark.parametrize("name", ["CITATION.cff", "LICENSE-MIT", "License.txt", "COPYING.LESSER", "._a.csv"])
def test_documentation_is_skipped_without_a_note(parse, name):
    assert parse(zipped({name: NODES, "a.mtx": MTX})).notes == []


@pytest.mark.parametrize("name", ["citation.txt", ".hidden/edges.csv", "t/t_edges.csv"])
def test_a_skipped_file_that_may_hold_a_graph_is_named(parse, name):
    data = zipped({name: EDGES, "t/t.mtx": MTX})
    assert parse(data).noted(f"read 't/t.mtx', and not {name!r}; --member")
    assert parse(data, member=name).graph.n_edges == 4


@pytest.mark.parametrize("pack", [tar, zipped])
def test_member_is_a_path_or_its_unique_end(parse, refusal, pack):
    data = pack({"./a/g.mtx": MTX, "./b/g.mtx": VECTOR, "./b/e.csv": EDGES})
    assert parse(data, member="b/g.mtx").graph.shape == (2, 1)
    assert (parse(data, member="e.csv").graph.n_edges, parse(data, member="e.csv").notes) == (4, [])
    assert "fits more than one file: './a/g.mtx', './b/g.mtx'" in refusal(data, member="g.mtx")
    assert "'f.csv' is not among './a/g.mtx'" in refusal(data, member="f.csv")


@pytest.mark.parametrize("pack", [tar, zipped])
@pytest.mark.parametrize("suffix", [".mat", ".npz"])
def test_member_reaches_a_variable_inside_an_archive(parse, pack, suffix):
    def holding(**arrays):
        return saved(scipy.io.savemat, arrays) if suffix == ".mat" else saved(np.savez, **arrays)

    one, two = holding(A=np.eye(3)), holding(A=np.eye(4), B=np.eye(5))
    data = pack({f"one{suffix}": one, f"two{suffix}": two})
    assert parse(data, member=f"one{suffix}").graph.n_edges == 3
    assert parse(data, member=f"two{suffix}:B").graph.n_edges == 5
    assert parse(pack({f"two{suffix}": two}), member="A").graph.n_edges == 4


@pytest.mark.parametrize("data", [MTX, saved(np.save, np.eye(2))])
def test_member_of_a_plain_file_gets_a_note(parse, data):
    assert parse(data, member="A").noted("--member")


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
@pytest.mark.parametrize("stale", [b"1 2 3\n", tar({"old.mtx": VECTOR})[:1024]])
def test_stale_bytes_after_the_end_of_a_tar_are_ignored(parse, compress, stale):
    reading = parse(compress((tar({"a.mtx": MTX})[:2048] + stale * 2000)[: tarfile.RECORDSIZE]))
    assert (reading.edges, reading.notes) == ({(1, 2), (2, 1)}, [])


def test_a_second_tar_behind_the_first_gets_a_note(parse):
    assert parse(tar({"a.mtx": MTX}) + tar({"b.mtx": VECTOR})).noted("may be a second archive")


def test_a_zeroed_header_is_not_the_end_of_a_tar(refusal):
    data = tar({"a.mtx": MTX, "b.mtx": MTX})
    assert "damaged or cut short" in refusal(data[:1024] + bytes(512) + data[1536:])


def test_an_archive_that_is_cut_short_anywhere_is_refused(refusal):
    files = {"t/t.mtx": MTX, "t/t_b.mtx": VECTOR}
    for data in (tar(files)[:2561], tar(files, "w:gz"), tar(files, "w:bz2"), zipped(files)):
        for length in {*range(265 if len(data) > 2000 else 10, len(data), 7), len(data) - 1}:
            assert "cut short" in refusal(data[:length]), length


@pytest.mark.parametrize("folder", ["", "d/"])
@pytest.mark.parametrize("extra", ["__MACOSX/._a.npy", "__MACOSX/", "d/", ".DS_Store", "README.md"])
def test_folders_and_mac_metadata_do_not_hide_the_arrays_of_a_zip(parse, folder, extra):
    with zipfile.ZipFile(io.BytesIO(saved(sparse.save_npz, sparse.csr_array(np.eye(3))))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for files in ({"a.npy": saved(np.save, np.eye(3))}, parts):
        data = zipped({extra: b"", **{folder + name: content for name, content in files.items()}})
        assert (parse(data).edges, parse(data).notes) == ({(0, 0), (1, 1), (2, 2)}, [])


@pytest.mark.parametrize(("folder", "file"), [("d/", "d/a.mtx"), ("d", "d/a.mtx"), ("d\\", "d\\a.mtx")])
def test_a_folder_of_a_zip_is_no_graph_file(parse, folder, file):
    assert parse(zipped({folder: b"", file: MTX})).edges == {(1, 2), (2, 1)}
