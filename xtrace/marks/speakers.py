"""Which tiers of a file say who spoke what and when, and which channel each speaker is on."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median

from xtrace.errors import InputError
from xtrace.marks.formats import overlaps, subtitles, whisper
from xtrace.marks.tiers import Mark, Marks, Tier, is_pause, tier_for, tier_role

UTTERANCES = whisper.NAMELESS
"""The new name of a tier that is called `words`, but holds whole turns."""

ChannelChoice = Mapping[str | None, int | None]
"""A speaker's channel from 0, or None for the mix. The key None stands for everyone else."""

_NAMELESS = ("labels", subtitles.NAMELESS, whisper.NAMELESS)
_NOT_SPEECH = re.compile(
    r"(?<![a-z])(?:comments?|commentary|notes?|remarks?|translations?|gloss(?:es)?|tones?|tobi"
    r"|breaks?|misc|noises?|events?|gestures?|gaze|topics?|codes?|conditions?|pos|ipa|morph\w*"
    r"|words|phones|phonemes|syllables)(?![a-z])|^(?:ref|ft|mb|ge|ps|nt)(?:@|$)"
)
_WORD = re.compile(r"\w+")


@dataclass(frozen=True)
class Speaker:
    """Someone's turns, in order and not overlapping. `name` is "" where the file names nobody."""

    name: str
    tier: str
    turns: tuple[Mark, ...]

    @property
    def text(self) -> str:
        return " ".join(word for turn in self.turns for word in turn.text.split())


def holds_phones(tier: Tier) -> bool:
    """Judged by how short its marks and labels are."""
    spoken = [mark for mark in tier.marks if not is_pause(mark.text)]
    if not spoken:
        return True
    length = median(mark.end - mark.start for mark in spoken)
    return length < (0.2 if all(len(mark.text) <= 3 for mark in spoken) else 0.11)


def share_found(text: str, within: str) -> float:
    """The share of one text's words that another holds too."""
    wanted, held = (Counter(_WORD.findall(each.casefold())) for each in (text, within))
    return (wanted & held).total() / max(wanted.total(), 1)


def text_of(tier: Tier | None) -> str:
    marks = tier.marks if tier else ()
    return " ".join(word for m in marks if not is_pause(m.text) for word in m.text.split())


def with_turns_apart(marks: Marks) -> Marks:
    """Renames each tier of words that holds whole sentences, so that it counts as a speaker's."""
    tiers, taken = [], {tier.name for tier in marks.tiers}
    for tier in marks.tiers:
        speaker, role = tier_role(tier.name)
        lengths = [len(mark.text.split()) for mark in tier.labelled] if role == "words" else []
        if 2 * sum(length for length in lengths if length > 1) > sum(lengths):
            name = speaker or UTTERANCES
            tier = tier if name in taken else replace(tier, name=name)
            taken.add(name)
        tiers.append(tier)
    return replace(marks, tiers=tuple(tiers))


def find_speakers(marks: Marks, chosen: Sequence[str] = ()) -> tuple[list[Speaker], list[str]]:
    """The speakers, and the names of the labelled tiers that are not taken for speech.

    `chosen` names the speakers' tiers. Without it, they are the interval tiers that hold neither
    phones nor, by their names, notes. A speaker who has only a tier of words is not listed.
    """
    others = [t for t in marks.tiers if not t.points and tier_role(t.name)[1] is None]
    others = [tier for tier in others if text_of(tier)]
    tiers = [t for t in others if t.name in chosen] if chosen else _speech_tiers(others, marks)
    if missing := [name for name in chosen if name not in {tier.name for tier in tiers}]:
        names = ", ".join(repr(tier.name) for tier in others[:20]) or "none"
        raise InputError(f"has no tier of turns named {missing[0]!r}; it has {names}")
    aligned, owner = [*marks.aligned_speakers, *overlaps.further_tiers(marks)], None
    if plain := text_of(marks.speaker_tier("", "words")):
        # Words that name nobody belong to the tier that says them, if there is one.
        shares = [(share_found(plain, text_of(t)), t) for t in tiers if t.name not in aligned]
        share, best = max(shares, key=lambda pair: pair[0], default=(0, None))
        owner = best if best and (share >= 0.5 or best.name in _NAMELESS[1:]) else None
        if owner is None and not chosen:
            tiers = [tier for tier in tiers if tier.name in aligned]
    elif len(tiers) == 1 and aligned == [""]:
        owner = tiers[0]
    speakers: list[Speaker] = []
    for tier in tiers:
        nameless = tier is owner or (owner is None and not plain and tier.name in _NAMELESS)
        name = base = "" if nameless else tier.name
        taken = [speaker.name for speaker in speakers]
        for number in range(2, len(tiers) + 2):
            name = f"{base or tier.name} {number}" if name in taken else name
        speakers.append(Speaker(name, tier.name, _turns(tier.marks)))
    return speakers, [t.name for t in others if not any(t is used for used in tiers)]


def _speech_tiers(tiers: Sequence[Tier], marks: Marks) -> list[Tier]:
    """A tier with just the intervals of an earlier one, as a translation has, is not speech."""
    found, seen, further = [], set(), overlaps.further_tiers(marks)
    for tier in tiers:
        spans = tuple((mark.start, mark.end) for mark in tier.labelled)
        annotates = _NOT_SPEECH.search(tier.name.lower()) or (spans[1:] and spans in seen)
        is_said = tier.name in further or marks.speaker_tier(tier.name, "words")
        if is_said or not (annotates or holds_phones(tier)):
            found.append(tier)
            seen.add(spans)
    return found


def _turns(marks: Iterable[Mark]) -> tuple[Mark, ...]:
    """Marks that overlap by a little are cut apart, and by more are joined."""
    turns: list[Mark] = []
    for mark in (mark for mark in marks if not is_pause(mark.text)):
        if turns and mark.start < turns[-1].end:
            last = turns.pop()
            if last.end - mark.start < min(0.1, mark.start - last.start, mark.end - last.end):
                turns.append(replace(last, end=mark.start))
            else:
                mark = Mark(last.start, max(last.end, mark.end), f"{last.text}\n{mark.text}")
        turns.append(mark)
    return tuple(turns)


def speaker_of_tier(marks: Marks, index: int) -> str:
    """Whose turns, words or phones a tier holds. "" if it names nobody."""
    name = marks.tiers[index].name
    speaker, role = tier_role(name)
    return (
        speaker if role else next((s.name for s in find_speakers(marks)[0] if s.tier == name), "")
    )


def speaker_in_selection(
    marks: Marks, tier: int | None, start: float, end: float, transcript: str | None = None
) -> Speaker:
    """The speaker of a tier, with a selection as the only turn.

    Without a `transcript`, the turn says what that speaker's words, or else turns, say there.
    """
    name = "" if tier is None else speaker_of_tier(marks, tier)
    turns = [each.turns for each in find_speakers(marks)[0] if each.name == name]
    words = marks.speaker_tier(name, "words")
    for own in (words.marks if words else (), *turns):
        inside = tuple(mark for mark in own if start <= (mark.start + mark.end) / 2 < end)
        transcript = transcript or text_of(Tier(name, inside))
    return Speaker(name, "", (Mark(start, end, transcript or ""),))


def has_turns(marks: Marks) -> bool:
    """Whether the tiers say who speaks when, which a transcript without times would lose."""
    return any(marks.aligned_speakers) or bool(find_speakers(with_turns_apart(marks))[0])


def repeated_tiers(marks: Marks) -> list[str]:
    """The tiers of words or phones that an earlier one of the same speaker hides."""
    roles = Counter(tier_role(tier.name) for tier in marks.tiers if not tier.points)
    return [tier_for(speaker, role) for (speaker, role), n in roles.items() if role and n > 1]


def channel_speaker(channel: int) -> str:
    """The name of whoever speaks on a channel, counted from 0, where nothing else names them."""
    return f"channel {channel + 1}"


def is_channel_speaker(name: str) -> bool:
    return re.fullmatch(r"channel [0-9]+", name) is not None


def chosen_channels(
    speakers: Sequence[str], channels: int, given: ChannelChoice
) -> dict[str, int | None] | None:
    """Each speaker's channel. None if there is one for each, and which is still to be found."""
    own = {channel_speaker(channel): channel for channel in range(channels)}
    given = {**{name: own[name] for name in speakers if name in own}, **given}
    chosen = {name: given.get(name, given.get(None)) for name in speakers}
    left = [name for name in speakers if name not in given and None not in given]
    if len(speakers) == channels > 1:
        if len(left) == channels:
            return None
        free = set(range(channels)) - set(chosen.values())
        if len(left) == len(free) == 1:
            chosen[left[0]] = free.pop()
    return chosen
