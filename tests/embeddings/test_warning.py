from support.workspace import case


def test_an_expected_output_that_the_model_cannot_read_is_pointed_out_before_the_run(ws):
    ws.dataset(case("a", "환불은 삼십 일 이내에 가능합니다", methods=["embedding_similarity"]))
    said = ws.eval().exits(0, "multilingual").err
    assert said.index("multilingual") < said.index("1 case on")
