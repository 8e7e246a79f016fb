# %% [markdown]
# # The Ganong effect, from Python
# Run this file, or step through its cells in Jupyter, VS Code or Spyder. It writes `ganong.svg`,
# `continuum.svg` and `continuum.csv` in the current folder.

# %%
import xtrace

gallery = xtrace.run_experiment("ganong")
gallery.save_plot("ganong.svg")
for row in gallery.rows("total", average=True):
    print(f"{row['condition']:<14} {row['role']:<12} {row['mean']:.1f} ± {row['error']:.1f}")

# %% [markdown]
# ## An experiment of your own
# A dict takes the keys of an experiment file. Here a continuum runs from voiced to voiceless, in
# endings where only one end makes a word.

# %%
continua = {
    "voiced makes a word": [("g", "k", "ih f t"), ("d", "t", "ae sh"), ("b", "p", "iy f")],
    "voiceless makes a word": [("g", "k", "ih s"), ("d", "t", "ae s k"), ("b", "p", "iy s")],
}
results = xtrace.run_experiment(
    {
        "title": "A word moves the category boundary",
        "lexicon": ["gift", "dash", "beef", "kiss", "task", "peace"],
        "item": [
            {
                "input": f"{voiced}|{voiceless} {ending}",
                "group": group,
                "steps": 7,
                "at": "part 1",
                "watch": {"voiced": f"/{voiced}/", "voiceless": f"/{voiceless}/"},
            }
            for group, items in continua.items()
            for voiced, voiceless, ending in items
        ],
        "measure": [{"name": "identification", "of": "choice", "take": "last"}],
    }
)
results.save_plot("continuum.svg")
results.save_csv("continuum.csv")

# %% [markdown]
# The rows are tidy, so `pandas.DataFrame(results.rows())` takes them as they are. At the middle of
# the continuum, the choice goes to whichever end makes a word.

# %%
for row in results.rows(average=True):
    if row["share"] == 0.5 and row["role"] == "voiceless":
        print(f"{row['group']}: voiceless is chosen with probability {row['mean']:.2f}")
