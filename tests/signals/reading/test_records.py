"""WFDB, EDF and workbooks."""

import io
import zipfile
from datetime import datetime, timedelta

import edfio
import numpy as np
import openpyxl
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

from pcglib import PCGError, load
from pcglib.signals.reading._folders import seems_a_recording

pytestmark = pytest.mark.filterwarnings("ignore::pcglib.signals.reading.ReadingWarning")


@pytest.fixture
def record(tmp_path, beats):
    """A record written by hand, in a folder whose name could be taken for a pattern."""
    folder = tmp_path / "lab [1]"
    folder.mkdir()
    counts = np.round(beats(1000) * 1000).astype("<i2")

    def write(first="r 2 1000 2000", file="r.dat 16", samples=counts):
        (folder / "r.dat").write_bytes(np.c_[-counts, samples].astype("<i2").tobytes())
        signals = "".join(f"{file} 1000/mV 16 0 0 0 0 {name}\n" for name in ("II", "PCG"))
        (folder / "r.hea").write_text(f"# a note\n{first}\n{signals}", "ascii")
        return folder / "r.hea"

    write.counts = counts
    return write


@pytest.mark.parametrize("first", ["r 2 1000 2000", "other 2 1000"])
def test_wfdb_by_either_file(record, first):
    header = record(first)
    for path in (header, header.with_suffix(".dat")):
        recording = load(path)
        assert (recording.fs, recording.channel, recording.channel_name) == (1000, 1, "PCG")
        assert_allclose(recording.samples, record.counts / 1000)
    assert_allclose(load(header, channel="ii").samples, -record.counts / 1000)
    assert [seems_a_recording(path) for path in sorted(header.parent.iterdir())] == [False, True]


@pytest.mark.parametrize("form", ["212", "24", "516"])
def test_wfdb_packed_or_compressed(tmp_path, beats, form):
    sound = beats(1000)[:, None]
    wfdb.wrsamp("r", 1000, ["mV"], ["PCG"], sound, fmt=[form], write_dir=str(tmp_path))
    assert_allclose(load(tmp_path / "r.hea").samples, sound[:, 0], atol=1e-3)


def test_wfdb_missing_samples_are_filled(record):
    lost = np.where(np.arange(2000) // 10 == 50, -32768, record.counts)
    recording = load(record(samples=lost))
    assert "gaps of up to 10 ms were filled" in recording.warnings[-1]
    assert_allclose(recording.samples, record.counts / 1000, atol=0.02)


@pytest.mark.parametrize(
    "name", ["../r.dat", "{}/r.dat", "..\\r.dat", "file://r.dat", "~", "a::r.dat"]
)
def test_a_wfdb_header_names_only_its_neighbours(record, tmp_path, name):
    (tmp_path / "r.dat").write_bytes(bytes(8000))
    with pytest.raises(PCGError, match="not a file in its own folder"):
        load(record(file=f"{name.format(tmp_path)} 16"))


def test_wfdb_that_cannot_be_used(record, tmp_path, refused):
    (tmp_path / "far.dat").write_bytes(bytes(8000))
    (record().parent / "link.dat").symlink_to(tmp_path / "far.dat")
    for change, cause in [
        ({"file": "link.dat 16"}, "not a file in its own folder"),
        ({"file": "gone.dat 16"}, "gone.dat, which is missing"),
        ({"first": "r/2 2 1000 2000"}, "segments"),
        ({"first": "r 2 1000 9000"}, "cut off"),
        ({"first": "r 2 1000 4000000", "file": "r.dat 516"}, "60 minutes"),
        ({"file": "r.dat 16:999999999"}, "too long"),
        ({"file": "r.dat 16x99999"}, "outside the limits"),
    ]:
        with pytest.raises(PCGError, match=cause):
            load(record(**change))
    refused(record().read_bytes().partition(b"\n")[2], "WFDB header")


@pytest.mark.parametrize("kind", ["Edf", "Bdf"])
def test_edf_with_a_rate_for_each_signal(read, refused, beats, ecg, kind, monkeypatch):
    signal, file = getattr(edfio, f"{kind}Signal"), io.BytesIO()
    signals = [signal(ecg(500, 4), 500, label="A"), signal(beats(2000, 4), 2000, label="B")]
    getattr(edfio, kind)(signals, annotations=[edfio.EdfAnnotation(1, None, "x")]).write(file)
    content = file.getvalue()
    recording = read(content, "channel 1 (B)")
    assert recording.fs == 2000
    assert_allclose(recording.samples, beats(2000, 4), atol=1e-4)
    chosen = read(content, "clipped", "like an ECG", channel="a")
    assert_allclose(chosen.samples, ecg(500, 4), atol=1e-4)
    assert read(content[:-100], "cut off", channel=1).duration == 3
    refused(content[:300], "damaged")
    monkeypatch.setattr("pcglib.signals.reading._limits.MAX_SECONDS", 2)
    refused(content, "too long")


def workbook(**sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_is_read_as_its_text_would_be(read, beats, tmp_path):
    sound, notes = beats(500), [["Lab 3"], ["Gain", 2]]
    times = [datetime(2024, 3, 5, 12) + timedelta(seconds=n / 500) for n in range(1000)]
    timed = [["when", "mic"], *zip(times, sound, strict=True)]
    titled = [["Sample rate (Hz)", 500], [], [None, "mic"], *([None, x] for x in sound)]
    for content, *said in [
        (workbook(notes=notes, data=timed),),
        (workbook(first=titled, second=timed), "sheet 'first' was used, of 2"),
    ]:
        recording = read(content, *said)
        assert (recording.fs, recording.channel_name) == (500, "mic")
        assert_array_equal(recording.samples, sound)
    for rows, expected in ((notes, False), (timed, True)):
        (tmp_path / "a.xlsx").write_bytes(workbook(a=rows))
        assert seems_a_recording(tmp_path / "a.xlsx") == expected


def test_workbooks_that_cannot_be_used(refused, monkeypatch):
    refused(workbook(a=[]), "empty")
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2_000_000)
    refused(file.getvalue(), "damaged")
    monkeypatch.setattr("pcglib.signals.reading._limits.MAX_WORKBOOK_BYTES", 1_000_000)
    refused(file.getvalue(), "unpacked workbook")
