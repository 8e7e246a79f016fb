"""Print the words in a recording, with their times: python examples/recognize.py AUDIO"""

import sys

import xtrace

for winner in xtrace.recognize(sys.argv[1], lexicon="army"):
    print(f"{winner.start:5.2f} {winner.end:5.2f}  {winner.word}")
