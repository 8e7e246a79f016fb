"""The associative recognizer: its accuracy, its memories as they fill, and learning new words.

    python benchmarks/associative.py [accuracy] [vocabulary] [learning] [held_out]

Needs flite, espeak-ng and the development speech (see `conditions.SPEECH`).
"""

import io
import random
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import soundfile
import soxr
from conditions import TestSet, load_set

from xtrace.clock import SAMPLE_RATE
from xtrace.evaluation.scoring import Score, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.stream import FrontEnd
from xtrace.lexicon.dictionary import dictionary_words
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.recognizers.associative.learning import NewWord, WordLearner, entry_for
from xtrace.recognizers.associative.memories import FEWEST_NEURONS, Memories, store
from xtrace.recognizers.associative.pairs import pairs_for
from xtrace.recognizers.associative.reading import inputs_of, read
from xtrace.recognizers.associative.recognizer import AssociativeRecognizer
from xtrace.recognizers.associative.triphones import DecodedTriphone, numbered, triphones_of
from xtrace.recognizers.protocol import hear, make_recognizer

MODEL = load_model("small")
DEV = ("radio", "an4", "commands", "digits", "librispeech")
VOICES = ("slt", "rms", "awb", "en-us+f3")
COLOURS = "red green blue yellow brown black white".split()
NEW_WORDS = """mango cucumber pencil basket candle guitar monkey sandwich bottle tomato
ladder whistle blanket camera fork""".split()
SENTENCES = (
    "this is not a drill",
    "this is the end",
    "this is what I wanted to show you",
    "this is ground control calling",
    "this is bravo two",
    "this is tango seven",
    "this is very good",
    "this is my house",
    "this is a test",
    "this is how it works",
    "I think this is wrong",
    "is this apple",
    "this apple is red",
    "that is good",
    "this was good",
)
HELD_OUT_VOICES = ("rms", "slt", "kal16", "en-us+m2")
HELD_OUT_WORDS = """pepper jacket parrot shovel button cabbage trumpet spider curtain radish
envelope lantern muffin acorn telescope""".split()
HELD_OUT_PHRASES = """a problem, the place, an honor, my sister, your chance, too small, so simple,
not true, for us, our street, his idea, the first time, a long story, all we need, really nice,
where I work, just right, her room, much better, what she wants, from Paris, fresh bread,
quite new, cold water, Peter talking"""
"""Each follows "this is". Nothing was tuned on these words and phrases, or on the last voice."""


def say(voice: str, text: str, slower: float = 1.0) -> np.ndarray:
    stretch = f"duration_stretch={slower}"
    command = ["flite", "-voice", voice, "--setf", stretch, "-t", text, "-o", "/dev/stdout"]
    if voice.startswith("en-"):
        command = ["espeak-ng", "--stdout", "-v", voice, "-s", f"{150 / slower:.0f}", text]
    sound = subprocess.run(command, capture_output=True, check=True).stdout
    return soxr.resample(*soundfile.read(io.BytesIO(sound), dtype="float32"), SAMPLE_RATE)


def robot_commands() -> TestSet:
    """35 commands by each of four voices, as the paper's test has."""
    lexicon, rng = load_lexicon("robot"), random.Random(0)
    pairs, commands = pairs_for(lexicon)[0], []
    for verb in rng.choices(sorted(pairs), k=35):
        colour = [rng.choice(COLOURS)] * (rng.random() < 0.6)
        words = [*["to"] * (verb == "go"), *colour, rng.choice(sorted(pairs[verb]))]
        words += ["to", rng.choice(sorted(pairs["show"]))] * (verb == "put")
        commands.append(" ".join(["bot", verb, *words]))
    sounds = [say(voice, command) for voice in VOICES for command in commands]
    return TestSet(lexicon, commands * len(VOICES), sounds)


def measure(name: str, test: TestSet) -> tuple[Score, float]:
    """The score, and CPU seconds for a second of sound."""
    spelling = Spelling(test.lexicon.entries)
    hear(make_recognizer(name, MODEL, test.lexicon, Parameters()), test.sounds[:1])
    began, results = time.process_time(), []
    for transcript, sound in zip(test.transcripts, test.sounds, strict=True):
        winners = hear(make_recognizer(name, MODEL, test.lexicon, Parameters()), [sound])
        results.append(score_winners("", transcript, winners, spelling))
    return Score(tuple(results)), (time.process_time() - began) / test.seconds


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def accuracy() -> None:
    row("set", "words", "`associative`", "`hmm`", "CPU s for 1 s")
    robot = robot_commands()
    unpaired = replace(robot, lexicon=Lexicon("unpaired", robot.lexicon.entries))
    for name in "robot", "robot, no pairs", *DEV:
        test = load_set(name) if name in DEV else robot if name == "robot" else unpaired
        (own, cost), (hmm, _) = measure("associative", test), measure("hmm", test)
        row(name, own.words, f"{own.word_error:.1%}", f"{hmm.word_error:.1%}", f"{cost:.3f}")


def retrieval_error(memories: Memories, lexicon: Lexicon, faulty: bool) -> str:
    """Of 200 stored words given as triphones. A word that sounds the same counts as right."""
    rng, wrong = random.Random(0), 0
    ways = {entry.word: entry.pronunciations for entry in lexicon.entries}
    for entry in rng.choices(lexicon.entries, k=200):
        word = numbered(entry, MODEL.phonemes)[0]
        if faulty:
            at = rng.randrange(len(word))
            word[at] = rng.choice([n for n in range(1, len(MODEL.phonemes)) if n != word[at]])
        heard = [
            DecodedTriphone(t, 4 * n, 4 * n + 2, 4 * n + 4)
            for n, t in enumerate(triphones_of(word))
        ]
        found = [each.choices[0].word for each in read(memories, inputs_of(memories, heard))]
        wrong += len(found) != 1 or entry.pronunciations[0] not in ways[found[0]]
    return f"{wrong / 200:.1%}"


def vocabulary() -> None:
    row("words", "HM5", "exact", "faulty", "exact, 200", "faulty, 200", "store", "radio", "CPU s")
    radio = load_set("radio")
    others = [w for w in dictionary_words() if w.isalpha() and w not in radio.lexicon.words]
    random.Random(0).shuffle(others)
    for size in 102, 300, 1000, 5000, 20_000:
        added = lexicon_from_words(others[: size - len(radio.lexicon.entries)])
        lexicon = Lexicon("grown", radio.lexicon.entries + added.entries)
        began = time.process_time()
        grown = store(lexicon, MODEL.phonemes)
        took = time.process_time() - began
        paper = Memories(MODEL.phonemes, FEWEST_NEURONS).storing(lexicon.entries)
        errors = [retrieval_error(m, lexicon, f) for m in (grown, paper) for f in (False, True)]
        score, cost = measure("associative", replace(radio, lexicon=lexicon))
        spoken = f"{score.word_error:.1%}", f"{cost:.3f}"
        row(f"{size:,}", f"{grown.code_neurons:,}", *errors, f"{took:.2f} s", *spoken)


def new_words(sound: np.ndarray, model: Model = MODEL) -> list[NewWord]:
    front_end, learner = FrontEnd(model), WordLearner(model.phonemes)
    estimates = np.concatenate([front_end.push(sound), front_end.finish()])
    return learner.push(estimates) + learner.finish()


def learning() -> None:
    """Each word is said again in a command, slower: by the same voice, and by the next."""
    robot, times = load_lexicon("robot"), []
    right = {(name, same): 0 for name in ("associative", "trace") for same in (True, False)}
    new_words(say("slt", "this is it"))
    for word in NEW_WORDS:
        again = [say(voice, f"bot show {word}", slower=1.15) for voice in VOICES]
        for number, voice in enumerate(VOICES):
            sound, began = say(voice, f"this is {word}"), time.process_time()
            if not (found := new_words(sound)):
                continue
            entry = entry_for(found[0], word)
            live = [AssociativeRecognizer(MODEL, robot) for _ in range(2)]
            for recognizer in live:
                recognizer.learn(entry)
            times.append(time.process_time() - began)
            grown = replace(robot, entries=(*robot.entries, entry))
            for same in True, False:
                trace = make_recognizer("trace", MODEL, grown, Parameters())
                for name, recognizer in ("associative", live[same]), ("trace", trace):
                    winners = hear(recognizer, [again[(number + (not same)) % len(VOICES)]])
                    right[name, same] += word in [winner.word for winner in winners]
    row("noticed", f"{len(times)} of {len(NEW_WORDS) * len(VOICES)}")
    row("CPU s to learn", f"median {np.median(times):.3f}, most {max(times):.3f}")
    for (name, same), count in right.items():
        row(f"{name}, {'the same' if same else 'another'} voice", f"{count} of {len(times)}")
    sets = [load_set(name) for name in DEV]
    false = sum(len(new_words(sound)) for test in sets for sound in test.sounds)
    row(f"false triggers in {sum(test.seconds for test in sets) / 60:.0f} min of dev", false)
    for sentence in SENTENCES:
        row(sentence, f"{sum(bool(new_words(say(v, sentence))) for v in VOICES)} of {len(VOICES)}")


def held_out() -> None:
    """Both front ends, on what the rules were made for and on other words, sentences and voices."""
    begun = [text.removeprefix("this is ") for text in SENTENCES if text.startswith("this is ")]
    tests = {
        "words noticed": (NEW_WORDS, VOICES),
        "sentences taken for a word": (begun, VOICES),
        "other words noticed": (HELD_OUT_WORDS, HELD_OUT_VOICES),
        "other sentences taken for a word": (HELD_OUT_PHRASES.split(","), HELD_OUT_VOICES),
    }
    row("", "`english`", "`small`")
    for title, (texts, voices) in tests.items():
        sounds = [say(voice, f"this is {text.strip()}") for text in texts for voice in voices]
        models = load_model("english"), MODEL
        fired = (sum(bool(new_words(sound, model)) for sound in sounds) for model in models)
        row(title, *(f"{count} of {len(sounds)}" for count in fired))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (accuracy, vocabulary, learning, held_out)}
    for wanted in sys.argv[1:] or parts:
        parts[wanted]()
        print()
