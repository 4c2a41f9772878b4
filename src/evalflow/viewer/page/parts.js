// What several views are made of. `el`, `badge` and the charts are the HTML report's.
const parts = {
  link: (text, ...place) => el("a", { href: viewer.address(...place) }, text),
  button: (text, ...place) => el("a", { class: "button", href: viewer.address(...place) }, text),
  shortId: (id) => id.slice(9, 15) || id,
  when: (at) => el("time", { datetime: at, title: at },
    new Date(at).toLocaleString(undefined, { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" })),
  isGoing: (run) => ["running", "waiting"].includes(run.state),
  tone: (run) => (parts.isGoing(run) ? "compare" : run.status),
  word: (run) => (run.state === "done" ? run.status : run.state),

  // A column is [name, cell, class].
  table: (columns, rows, attributes = () => ({})) =>
    el("div", { class: "scroll" }, el("table", {},
      el("thead", {}, el("tr", {}, columns.map(([name, , kind]) => el("th", { scope: "col", class: kind }, name)))),
      el("tbody", {}, rows.map((row) =>
        el("tr", attributes(row), columns.map(([, cell, kind]) => el("td", { class: kind }, cell(row)))))))),

  header: (tone, word, title, ...subtitle) =>
    el("header", { class: `verdict ${tone}` }, badge(tone, word.toUpperCase()),
      el("div", {}, el("h1", {}, withCode(title)), el("p", { class: "muted" }, subtitle))),

  meter(run) {
    const known = ["pass", "fail", "error", "unscored"].filter((status) => run.counts[status]);
    const text = known.map((status) => `${run.counts[status].toLocaleString("en")} ${status}`).join(", ") || "no results";
    return el("div", { class: "meter", role: "img", title: text, "aria-label": text },
      known.map((status) => el("i", { class: status, style: `width:${(100 * run.counts[status]) / run.total}%` })));
  },

  // Resolves to false if the view was left meanwhile.
  pause: (signal) => new Promise((resolve) => setTimeout(() => resolve(!signal.aborted), 1000)),

  // Calls `draw` whenever the answer changes, until it returns false or the view is left.
  async follow({ root, signal }, ask, first, draw) {
    let last = JSON.stringify(first);
    const problem = el("pre", { class: "problem", role: "alert" });
    while (await parts.pause(signal)) {
      if (document.hidden) continue;
      try {
        const data = await ask(), text = JSON.stringify(data);
        problem.remove();
        if (signal.aborted || (text !== last && draw(data) === false)) return;
        last = text;
      } catch (error) {
        problem.textContent = error.message;
        root.prepend(problem);
      }
    }
  },

  // Keeps a view's choices in its address, without drawing it again.
  remember(state) {
    const query = String(new URLSearchParams(state));
    history.replaceState(null, "", location.hash.split("?")[0] + (query && `?${query}`));
  },
};
