"""What is said of each recognizer: in a line, and in a few sentences."""

from typing import NamedTuple

ABOUT = {
    "trace": "TRACE: phoneme and word nodes that excite and inhibit one another.",
    "hmm": "A standard HMM search, as a baseline. It uses the same estimates as TRACE.",
    "hmm-ann": "An HMM finds each word's stretch, and a network for each word decides it again.",
    "summit": "SUMMIT: a dendrogram of segments, perceptrons that name them, and a search.",
    "pnn": "A Parzen density for each word, over frames in any order. Pause between words.",
    "crad": "The PNN, on weighted clusters of frames. Pause between words.",
    "associative": "Associative memories that correct the heard triphones and retrieve words.",
}
"""The recognizers, in the order of their rows."""


class RecognizerGuide(NamedTuple):
    """How a recognizer works, and how to read its lanes."""

    working: str
    reading: str
    """Of its lanes."""


_PNN_LANES = (
    "The curve is the speech detector, which cuts the words out. The map is bright where a frame"
    " suits a class. The boxes are the three best sums: a dashed one was too doubtful to announce."
)

GUIDES = {
    "trace": RecognizerGuide(
        "Every 20 ms phoneme nodes excite the words that hold them, and the words feed back."
        " Words over the same stretch inhibit one another. Those that cover the sound best win.",
        "Each bar is a word node over its stretch: brighter is more active, thin is unfinished,"
        " and winners are outlined in green. Below are the phonemes. Step with ← and → to watch"
        " later sound change earlier nodes.",
    ),
    "hmm": RecognizerGuide(
        "The yardstick. A Viterbi search finds the likeliest path through a loop of all the words."
        " It reads the same estimates as TRACE, but has no inhibition and no feedback.",
        "The map is the front end's estimates, a row for each phoneme: brighter is likelier."
        " Where its words differ from TRACE's, the front end is not the cause.",
    ),
    "hmm-ann": RecognizerGuide(
        "An HMM finds each word and aligns it. Then a small network for each word looks at that"
        " whole stretch at once, and another word may take its place. None is added or dropped.",
        "First comes the alignment, down to the states. Then the three best words before the"
        " networks, and after. A fuller box is likelier. A green one has displaced the HMM's.",
    ),
    "summit": RecognizerGuide(
        "It cuts the sound first, and names it afterwards. Like neighbours are merged step by step"
        " into a dendrogram. Perceptrons score its segments, and a search joins some into words.",
        "The dendrogram's boxes are the segments on offer, and the named ones are the words' path."
        " The curve is how likely each boundary is. Last come a search with no lexicon, and the"
        " words.",
    ),
    "pnn": RecognizerGuide(
        "A word's class is all the frames of its examples, in no order, with a Gaussian on each."
        " A sound goes to the class that suits its frames best. Pause between words.",
        _PNN_LANES,
    ),
    "crad": RecognizerGuide(
        "The PNN with each cluster of like frames merged into one weighted Gaussian, so that it has"
        " fewer to sum. It too ignores the frames' order. Pause between words.",
        _PNN_LANES,
    ),
    "associative": RecognizerGuide(
        "A decoder that knows no words turns speech into triphones. Binary memories take one a"
        " step, mend it by what they expect, and retrieve the words that fit.",
        "Green triphones were corrected. HM1 is what was heard, HM2 and HM3 what is "
        "expected, HMO what they agree on, HM4 the word so far, and HM5 the words that "
        "match it. The . and , keys go step by step.",
    ),
}
