// A run, live or finished; a grid of several; two compared.
(() => {
  function drawReport(home, page, { query, signal }, runsOf) {
    if (signal.aborted) return;
    const caseExtras = (item, view) => el("p", { class: "actions" },
      runsOf(view).map(([text, run]) => parts.button(text, "run", run, "case", item.id)));
    const groupExtras = (group, view) => (view.id
      ? [el("a", { class: "button", href: `${viewer.address("run", view.id, "label")}?group=${group.key}` }, "Label this group")] : []);
    renderReport(home, page, { state: Object.fromEntries(query), onChange: parts.remember, caseExtras, groupExtras });
  }
  const ownRun = (view) => [["Every draw, the request and the history", view.id]];

  // It needs no more than a few rows, so it is there at once however large the run is.
  function glanceAt(run) {
    const isGoing = parts.isGoing(run), done = Object.values(run.counts).reduce((a, b) => a + b, 0);
    return el("div", { class: "report glance" },
      parts.header(parts.tone(run), parts.word(run), run.title, `${run.label} · `, parts.when(run.at)),
      el("section", { class: "card stack" }, parts.meter(run),
        el("p", { class: "chips" }, Object.entries(run.counts).map(([status, number]) => number > 0 && badge(status, `${number.toLocaleString("en")} ${status}`)),
          el("span", { class: "muted", role: "status" },
            isGoing ? "There is no verdict until the run ends." : run.state === "unfinished" ? "Its process has ended." : "Reading every case…"))),
      run.rows.length > 0 && card(["Cases", el("span", { class: "muted" }, ` ${run.rows.length} of ${done.toLocaleString("en")}, failures first`)],
        parts.table([
          ["Case", (row) => parts.link(row.id, "run", run.id, "case", row.id)],
          ["Status", (row) => badge(row.status), "tight"],
          ["Input", (row) => row.input, "wide"],
          ["Output", (row) => row.output],
          ["Score", (row) => fixed(row.score), "tight wide"],
        ], run.rows)));
  }

  viewer.route("run/:name", async ({ name }, context) => {
    const run = await viewer.get("glance", { run: name });
    const isOver = ({ state }) => !["running", "waiting", "unfinished"].includes(state);
    const report = isOver(run) && viewer.get("report", { runs: run.id }), home = el("div", {}, glanceAt(run));
    context.trail([`run ${run.id}`]);
    context.root.append(el("div", { class: "actions" },
      parts.button("Label outputs", "run", run.id, "label"),
      run.together.length > 1 && parts.button(`Grid of its ${run.together.length} variants`, "grid", run.together.join())), home);
    if (report) return drawReport(home, await report, context, ownRun);
    parts.follow(context, () => viewer.get("glance", { run: run.id }), run, (now) => {
      if (isOver(now)) viewer.show();
      else home.replaceChildren(glanceAt(now));
      return !isOver(now);
    });
  });

  viewer.route("grid/:runs", async ({ runs }, context) => {
    context.trail([`grid of ${runs.split(",").length} runs`]);
    context.root.className = "grid-first";
    drawReport(context.root, await viewer.get("report", { runs }), context, ownRun);
  });

  viewer.route("compare/:a/:b", async ({ a, b }, context) => {
    context.trail([`compare ${a} with ${b}`]);
    const page = await viewer.get("comparison", { a, b }), home = el("div");
    context.root.append(el("div", { class: "actions" },
      parts.button("Run A", "run", a), parts.button("Run B", "run", b),
      parts.button("Swap", "compare", b, a), parts.button("Grid", "grid", `${a},${b}`)), home);
    drawReport(home, page, context, () => [["Every draw in A", a], ["Every draw in B", b]]);
  });
})();
