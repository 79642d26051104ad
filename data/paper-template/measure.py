"""Audio to rows: the features of one recording, and the table that holds them for many."""

from pathlib import Path

import pcglib
from pcglib.evaluation import Table
from pcglib.methods.cepstrum import mel_cepstrum

RATE = 5000  # hertz


def features(recording: pcglib.Recording) -> dict[str, float]:
    """Over the frames: the means of the first nine MFCCs, and the deviations of the first five."""
    cepstra = mel_cepstrum(recording.resample(RATE).samples, RATE)  # a row for each frame
    means = {f"mean_{order}": cepstra[:, order].mean() for order in range(9)}
    deviations = {f"sd_{order}": cepstra[:, order].std() for order in range(5)}
    return means | deviations


# In place of "circor" you may name another data set, here and in each claim's `data`. For a folder
# of your own recordings, leave this as it is and run `pcg verify . --data FOLDER`.
# features.csv holds this table, so the study runs with no audio. After an edit to this file, store
# it again with FEATURES.write(FEATURES.from_audio()).
FEATURES = Table("features", ("circor",), each_recording=features, folder=Path(__file__).parent)
