"""Plot the competition for a word: python examples/plot_competition.py AUDIO WORD PLOT.png"""

import sys

from matplotlib.figure import Figure

import xtrace

audio, word, out = sys.argv[1:]
run = xtrace.listen(audio)
own = run.word_activations([word])[:, 0]

# Of the words that begin like it, those that are strongest while it rises.
rising = slice(max(own.argmax() - 25, 0), own.argmax() + 1)
cohort = [other for other in run.words if other[:2] == word[:2] and other != word]
activations = run.word_activations(cohort)
strongest = activations[rising].max(axis=0).argsort()[::-1][:4]

figure = Figure(layout="constrained")
axes = figure.subplots()
axes.plot(run.heard_seconds, own, label=word, linewidth=3)
for column in strongest:
    axes.plot(run.heard_seconds, activations[:, column], label=cohort[column])
axes.set(xlabel="seconds heard", ylabel="activation")
axes.legend()
figure.savefig(out)
