from distributed import LocalCluster
from support.workspace import case


def test_vectors_from_a_cluster_earn_no_pass_on_an_unreadable_script(ws):
    refund, weather = "환불은 삼십 일 이내에 가능합니다", "오늘은 날씨가 좋아서 공원에 갑니다"
    means = ["embedding_similarity"]
    ws.dataset(case("other", weather, refund, means), case("same", refund, refund, means))
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        ran = ws.eval("--cluster", cluster.scheduler_address).exits(2)
    assert [entry["status"] for entry in ran.report["cases"]] == ["error", "pass"]
