// One case of a run: every draw, the request, and its history across runs.
(() => {
  const json = (value) => JSON.stringify(value, null, 2);
  const isEmpty = (value) => value == null || value === "" || (typeof value === "object" && !Object.keys(value).length);

  function drawsCard(item, query, showFacts) {
    if (!item.draws.length) return card("Draws", el("p", { class: "muted" }, "None was made."));
    const body = el("div", { class: "stack" });
    const tabs = item.draws.map((draw) => el("button", { type: "button", click: () => {
      parts.remember({ draw: draw.name });
      show(draw);
    } }, `${draw.name} `, badge(draw.status)));

    function show(draw) {
      tabs.forEach((tab, at) => tab.setAttribute("aria-pressed", String(item.draws[at] === draw)));
      showFacts(draw.marks?.expected);
      body.replaceChildren();
      fill(body, {}, [
        stepList(draw),
        draw.thinking && block("thinking (not scored)", draw.thinking),
        draw.output != null && block("output", marked(draw.output, draw.marks?.output)),
        draw.others.map((text) => block("further reply", text)),
        draw.error && block("error", draw.error),
        draw.note && el("p", { class: "muted" }, draw.note),
        scoreTable(draw),
        el("p", { class: "muted" }, draw.measures.join(" · ")),
      ]);
    }

    show(item.draws.find((draw) => draw.name === query.get("draw")) ?? item.draws.find((draw) => draw.isShown) ?? item.draws[0]);
    return el("section", { id: "draws", class: "card stack" }, el("h2", {}, "Draws"), el("nav", { "aria-label": "Draw" }, tabs), body);
  }

  function requestCard({ isExact, notes, fields }) {
    const { messages = [], model, params, ...rest } = fields ?? {};
    const message = ({ role, content, ...more }) =>
      block(role, typeof content === "string" && isEmpty(more) ? content : json({ content, ...more }));
    return el("section", { id: "request", class: "card stack" },
      el("h2", {}, "Request ", fields && badge(isExact ? "pass" : "unscored", isExact ? "exact" : "rebuilt")),
      isExact && el("p", { class: "muted" }, "The cache holds this case's reply under exactly this request."),
      notes.map((note) => el("p", { class: "muted" }, note)),
      fields && [
        el("dl", {}, Object.entries({ model, ...params }).filter(([, value]) => value != null).map(([name, value]) =>
          [el("dt", {}, name), el("dd", {}, typeof value === "string" ? value : JSON.stringify(value))])),
        messages.map(message),
        Object.entries(rest).filter(([, value]) => !isEmpty(value)).map(([name, value]) => block(name, typeof value === "string" ? value : json(value))),
        el("details", {}, el("summary", {}, "As JSON"), el("pre", { tabindex: 0 }, json(fields))),
      ]);
  }

  async function fillHistory(home, item, until = "", earlier = []) {
    const found = await viewer.get("history", { run: item.run.id, case: item.id, until });
    const rows = [...earlier, ...found.rows];
    const more = () => fillHistory(home, item, found.older, rows).catch((error) => home.append(el("pre", { class: "problem" }, error.message)));
    home.replaceChildren(el("h2", {}, "History"));
    fill(home, {}, [
      parts.table([
        ["Run", (row) => [parts.link(parts.when(row.at), "run", row.run, "case", item.id),
          el("div", { class: "muted" }, `${parts.shortId(row.run)} · ${row.label}`)]],
        ["Status", (row) => [badge(row.status), row.isRedefined && el("div", { class: "muted" }, "other definition")], "tight"],
        ["Draws", (row) => el("span", { class: "dots", role: "img", "aria-label": row.draws.join(", "), title: row.draws.join(", ") },
          row.draws.map((status) => el("i", { class: status }))), "wide"],
        ["Score", (row) => fixed(row.score), "tight wide"],
        ["Output", (row) => row.output],
      ], rows, (row) => ({ "aria-current": row.run === item.run.id ? "true" : null })),
      found.older && el("button", { class: "more", type: "button", click: more }, "Older runs"),
    ]);
  }

  viewer.route("run/:run/case/:id", async ({ run, id }, { root, query, trail }) => {
    const item = await viewer.get("case", { run, case: id });
    const past = el("section", { id: "history", class: "card" });
    const facts = el("section", { class: "card pair" });
    const showFacts = (marks) =>
      facts.replaceChildren(...item.facts.map(([name, text]) => block(name, name === "expected" ? marked(text, marks) : text)));
    showFacts();
    trail([`run ${item.run.id}`, viewer.address("run", item.run.id)], [item.id]);
    root.append(el("div", { class: "report case" },
      parts.header(item.status, item.status, item.id, [item.about, item.record, item.tags.join(", "), item.run.label].filter(Boolean).join(" · ")),
      facts,
      el("div", { class: "halves" }, drawsCard(item, query, showFacts), requestCard(item.request)),
      past));
    await fillHistory(past, item);
  });
})();
