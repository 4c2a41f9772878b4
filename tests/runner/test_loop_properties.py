"""Seeded runs of a noisy model, broken up by errors, stops, resumes and shards."""

import asyncio
import collections
import contextvars
import random
from dataclasses import dataclass, field

import pytest
from support.workspace import cases

import evalflow
from evalflow.runner.sources.live import LiveSource

SIZE = 12
IDS = [f"case-{index}" for index in range(SIZE)]
SEEDS = range(24)
MODES = {"file": [], "base": ["--against-provider", "old"]}
# No run of this size needs as many calls. Reaching it means that the loop would not end.
MOST_CALLS = 4000
DRAW = contextvars.ContextVar("the request that the running call is for")
FURTHER = [(purpose, n) for purpose in ("ROUND", "REDRAW", "CONFIRM") for n in range(30)]


@pytest.fixture(autouse=True)
def tell_the_model_which_draw(monkeypatch):
    reply = LiveSource.reply

    async def told(self, pending):
        DRAW.set(pending.request)
        return await reply(self, pending)

    monkeypatch.setattr(LiveSource, "reply", told)


@dataclass
class Model:
    """The seed fixes each draw's reply, so every way of running sees the same replies."""

    seed: str
    pass_rates: dict
    # The number of errors in a row before a draw's reply, by (case, purpose, index).
    errors: dict = field(default_factory=dict)
    # The calls, counted from 1, that stop the run.
    fatal_calls: frozenset = frozenset()
    answered: collections.Counter = field(default_factory=collections.Counter)
    calls: int = 0

    async def answer(self, id, is_old):
        self.calls += 1
        if self.calls in self.fatal_calls or self.calls > MOST_CALLS:
            raise evalflow.ProviderError("the key was refused", fatal=True)
        for _ in range(random.Random(f"{self.seed} {self.calls}").randrange(6)):
            await asyncio.sleep(0)  # Replies arrive in another order than they were asked for.
        place = (id, DRAW.get().purpose.name, DRAW.get().index)
        if self.errors.get(place):
            self.errors[place] -= 1
            raise evalflow.ProviderError("overloaded")
        self.answered[id] += 1
        luck = random.Random(f"{self.seed} {place}").random()
        return id if luck < (Story.before if is_old else self.pass_rates)[id] else "wrong"


class Story:
    """A project with a saved baseline, and a change that may have made things worse."""

    model = before = None

    def __init__(self, ws, seed, **gate):
        self.ws, self.seed, self.rng = ws, seed, random.Random(seed)
        Story.before = before = {id: self.rng.choice([1, 1, 0.9, 0.6]) for id in IDS}
        self.now = [
            before,
            before | {self.rng.choice(IDS): 0},
            {id: rate * 0.75 for id, rate in before.items()},
            {id: rate if rate == 1 else 0.15 for id, rate in before.items()},
        ][seed % 4]
        provider = {"type": "seeded", "default_model": "m", "price": {"per_call": 1}}
        providers = {"model": provider, "old": provider | {"default_model": "old"}}
        settings = {"concurrency": 3, "default_provider": "model"}
        ws.configure(providers=providers, gate=gate, eval=settings)
        ws.dataset(*cases(SIZE))
        Story.model = Model(f"baseline {seed}", before)
        ws.cli("eval", "--save-baseline").exits(0)

    def start(self, **faults):
        Story.model = Model(f"change {self.seed}", self.now, **faults)

    def run(self, *flags, **faults):
        self.start(**faults)
        ran = self.ws.eval("--no-cache", *flags)
        assert Story.model.calls < MOST_CALLS
        return ran


@evalflow.provider(is_model=True)
async def seeded(request):
    return await Story.model.answer(request.messages[-1]["content"], request.model == "old")


def outcome(ran):
    """A stop may cut a batch of redraws short, once one of them has passed."""
    draws = [(c["change"], c["draws"]) for c in ran.report["cases"]]
    return ran.code, set(ran.rules), ran.rules.get("broken"), ran.report["gate"]["shift"], draws


@pytest.mark.parametrize("flags", MODES.values(), ids=MODES)
@pytest.mark.parametrize("seed", SEEDS)
def test_resume_rescore_and_merge_give_the_verdict_of_the_unbroken_run(ws, seed, flags):
    story = Story(ws, seed)
    rng, unbroken = story.rng, story.run(*flags)
    replies = Story.model.answered.total()
    if not flags:
        assert outcome(ws.json("rescore", "latest")) == outcome(unbroken)

    errors = {(id, *place): rng.choice([0, 0, 1, 2]) for id in IDS for place in FURTHER}
    fatal_calls = frozenset(rng.sample(range(1, replies + 1), 2))
    cap = rng.randrange(1, replies)
    ran = story.run(*flags, "--max-cost", cap, errors=errors, fatal_calls=fatal_calls)
    assert (ran.code, ran.report["state"]) == (2, "stopped")
    for _ in range(1 + len(fatal_calls)):
        if ran.report["state"] == "stopped":
            ran = ws.eval("--resume")
    assert outcome(ran) == outcome(unbroken)
    assert ran.report["cost_usd"] == Story.model.answered.total() <= replies

    story.start()
    for shard in (1, 2, 3):
        ws.cli("eval", *flags, "--no-cache", "--shard", f"{shard}/3", "--json", f"{shard}.json")
    merged = ws.json("merge", "1.json", "2.json", "3.json")
    assert (merged.code, set(merged.rules)) == (unbroken.code, set(unbroken.rules))


@pytest.mark.parametrize("flags", MODES.values(), ids=MODES)
@pytest.mark.parametrize("seed", SEEDS)
def test_an_error_never_turns_a_failing_verdict_into_a_pass(ws, seed, flags):
    allowed = (0, 0.3, 1)[seed % 3]
    story = Story(ws, seed, max_error_rate=allowed)
    rng, unbroken = story.rng, story.run(*flags)
    places = [
        ("ROUND", 1),
        ("ROUND", 2),
        *((p, n) for p in ("REDRAW", "CONFIRM", "BASE") for n in range(4)),
    ]
    # A first draw that ends in an error is not judged at all, if max_error_rate allows that.
    places += [] if allowed else [("FIRST", 0)]
    for _ in range(3):
        unlucky = rng.sample(IDS, rng.randint(1, SIZE))
        errors = {
            (id, *place): rng.choice([1, 3, MOST_CALLS])
            for id in unlucky
            for place in rng.sample(places, 4)
        }
        ran = story.run(*flags, errors=errors)
        assert ran.report["state"] == "done"
        assert ran.code in ((1, 2) if unbroken.code else (0, 1, 2))
        for id, entry in ran.cases.items():
            assert entry["status"] in (unbroken.cases[id]["status"], "error")
        if not flags:
            assert ws.json("rescore", "latest").code == ran.code
