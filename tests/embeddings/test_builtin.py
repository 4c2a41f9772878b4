import subprocess
import sys

import pytest

import evalflow

# The cosines that WordLlama 0.4's own code gives.
RECORDED = [
    ("Refunds are accepted within a month.", "You can get a refund within a month.", 0.795743),
    ("The train leaves at seven.", "A black cat sleeps.", 0.129223),
    ("  Two\tspaces,\nand a new line ", "two spaces and a new line", 0.803658),
    ("Le café coûte 3,50 €.", "Der Kaffee kostet 3,50 €.", 0.407909),
    ("<s>Tags</s> in a text 🎉", "Tags in a text", 0.901694),
    ("The parcel is late. " * 400, "Your parcel is delayed.", 0.786693),
]


@pytest.mark.parametrize(("output", "expected", "cosine"), RECORDED, ids=range(len(RECORDED)))
def test_the_builtin_model_gives_the_recorded_cosines(output, expected, cosine):
    draw = evalflow.score(output, "embedding_similarity", expected_output=expected)
    assert draw.score == pytest.approx(cosine, abs=1e-5)


def test_the_builtin_model_runs_none_of_wordllamas_code():
    script = (
        "import evalflow, sys\n"
        "assert evalflow.score('a cat', 'embedding_similarity', expected_output='a cat').passed\n"
        "assert 'wordllama' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
