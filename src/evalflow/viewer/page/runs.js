// The list of runs, by suite.
viewer.route("", async (_, context) => {
  const { root, query } = context;
  const FIRST_RUNS = 10, MOST_TRENDS = 6;
  const chosen = new Set(), unfolded = new Set();
  const actions = el("div", { class: "actions" }), list = el("div", { class: "stack" });
  const ask = () => viewer.get("runs", { until: query.get("until") ?? "" });
  let data = await ask();

  function drawActions() {
    const ids = data.suites.flatMap((suite) => suite.runs).filter((run) => chosen.has(run.id))
      .reverse().sort((a, b) => a.at.localeCompare(b.at)).map((run) => run.id);
    actions.replaceChildren();
    fill(actions, {}, [
      el("h1", {}, `Runs of ${data.project}`),
      ids.length < 2 && data.suites.length > 0 && el("span", { class: "muted" }, "Tick two runs to compare them, or several for a grid."),
      ids.length === 2 && parts.button("Compare", "compare", ...ids),
      ids.length > 1 && parts.button(`Grid of ${ids.length}`, "grid", ids.join()),
    ]);
  }

  const tick = (run) => el("input", { type: "checkbox", id: `tick-${run.id}`, "aria-label": `Choose ${run.id}`, checked: chosen.has(run.id) ? "" : null,
    change: () => {
      if (!chosen.delete(run.id)) chosen.add(run.id);
      drawActions();
    } });
  const columns = [
    ["", tick, "tight"],
    ["Verdict", (run) => badge(parts.tone(run), parts.word(run)), "tight"],
    ["Run", (run) => [el("div", { class: "lead" }, parts.link(withCode(run.title), "run", run.id)),
      el("div", { class: "muted" }, [parts.shortId(run.id), run.isPart && "selected cases", run.variant, run.label, run.commit && `commit ${run.commit.slice(0, 7)}`].filter(Boolean).join(" · "))]],
    ["Cases", parts.meter, "wide"],
    ["Score", (run) => fixed(run.score, 3), "tight"],
    ["Started", (run) => parts.when(run.at), "tight wide"],
  ];

  function trendCard(trend) {
    const node = trendChart(trend.runs);
    node.querySelector("h2").replaceChildren(trend.name, el("span", { class: "muted" }, ` score in ${trend.runs.length} runs`));
    node.querySelectorAll("circle").forEach((dot, at) =>
      dot.addEventListener("click", () => (location.hash = viewer.address("run", trend.runs[at].id))));
    return node;
  }

  function suiteCard(suite) {
    const key = `${suite.name}/${suite.dataset}`;
    const shown = unfolded.has(key) ? suite.runs : suite.runs.slice(0, FIRST_RUNS);
    return el("section", { class: "card suite" },
      el("h2", {}, suite.name || suite.dataset || "Runs that cannot be read", suite.name && el("span", { class: "muted" }, ` ${suite.dataset}`)),
      el("div", { class: "beside" },
        el("div", {}, parts.table(columns, shown),
          shown.length < suite.runs.length && el("button", { class: "more", type: "button", click: () => {
            unfolded.add(key);
            draw(data);
          } }, `Show all ${suite.runs.length}`)),
        suite.trends.length > 0 && el("div", { class: "trends" }, suite.trends.slice(0, MOST_TRENDS).map(trendCard))));
  }

  function draw(now) {
    data = now;
    const focused = document.activeElement?.id;
    list.replaceChildren();
    fill(list, {}, [
      data.suites.map(suiteCard),
      !data.suites.length && card("No run is stored yet", el("p", {}, "Run ", el("code", {}, "evalflow eval"), ". It shows here as it goes.")),
      data.older && el("p", {}, el("a", { class: "button", href: `#/?until=${encodeURIComponent(data.older)}` }, "Older runs")),
    ]);
    drawActions();
    if (focused) document.getElementById(focused)?.focus();
  }

  root.append(actions, list);
  draw(data);
  parts.follow(context, ask, data, draw);
});
