// #/run/ID/label: one output at a time, labelled by keyboard. ?group= narrows it, and ?case= is the one shown.
viewer.route("run/:run/label", async ({ run }, { root, query, signal, trail }) => {
  const { el } = viewer;
  const queue = await viewer.get("labels", { run, group: query.get("group") ?? "" });
  if (signal.aborted) return;
  run = queue.run;
  trail([`run ${run}`, viewer.address("run", run)], ["label"]);
  const { outputs } = queue;
  const leftOut = queue.leftOut > 0 && el("p", { class: "muted" },
    `${queue.leftOut} left out: errors, and outputs that were withheld, cut, masked or refused, cannot be labelled.`);
  if (!outputs.length) return root.append(el("section", { class: "card" }, el("h1", {}, "There is nothing to label"), leftOut));

  const panel = (id, more) => el("section", { id, class: "card stack", ...more });
  const [current, last, agreement] = ["label-output", "label-last", "label-agreement"].map((id) => panel(id));
  const progress = el("div", { id: "label-progress" });
  const message = el("p", { id: "label-message", role: "status" });
  const note = el("input", { id: "label-note", type: "text", placeholder: "Note (optional)", "aria-label": "Note", autocomplete: "off" });
  const editor = el("div", { id: "label-editor", class: "stack" });
  // Notes on outputs that have no label yet, by their place.
  const history = [], drafts = new Map();
  let at, item, work = Promise.resolve(), waiting = 0, isTyped = false;
  note.addEventListener("input", () => (isTyped = true));

  function say(text, isProblem = false) {
    message.replaceChildren(...withCode(text));
    message.className = isProblem ? "refused" : "";
  }

  // Keys act in the order they were pressed. After a failure, those still waiting would hit the wrong output.
  function inTurn(action) {
    const mine = waiting;
    work = work.then(() => mine === waiting && !signal.aborted && action()).catch((error) => {
      waiting++;
      say(error.message, true);
    });
  }

  const block = (title, text) => el("div", {}, el("h3", {}, title), el("pre", { tabindex: 0 }, text));
  const mark = (label) => el("span", { class: `badge ${label === null ? "unscored" : label ? "pass" : "fail"}` },
    label === null ? "no label" : label ? "right" : "wrong");
  const scoresOf = ({ scores, label }) => scores.map((score) => el("div", { class: "label-score" },
    el("p", {}, el("strong", {}, score.method), ` ${score.passed ? "passed" : "failed"} it, ${score.score.toFixed(2)} `,
      score.passed !== label && el("span", { class: "badge error" }, "disagrees")),
    score.reason ? el("p", { class: "muted" }, score.reason) : null));

  function drawProgress() {
    const done = outputs.filter(({ label }) => label !== null).length;
    progress.replaceChildren(el("p", { class: "muted" }, `${done} of ${outputs.length} labelled`),
      el("progress", { max: outputs.length, value: done, "aria-label": "Labelled" }));
  }

  function drawAgreement(methods) {
    const heads = ["method", "agrees", "kappa", "false passes", "false fails"];
    const row = (m) => [m.method, `${m.cases - m.false_passes - m.false_fails} of ${m.cases}`, m.kappa?.toFixed(2) ?? "–", m.false_passes, m.false_fails];
    agreement.replaceChildren(el("h2", {}, "Agreement with your labels"), methods.length
      ? el("div", { class: "scroll" }, el("table", {}, el("thead", {}, el("tr", {}, heads.map((head) => el("th", { scope: "col" }, head)))),
        el("tbody", {}, methods.map((method) => el("tr", {}, row(method).map((cell) => el("td", {}, String(cell))))))))
      : el("p", { class: "muted" }, "Scores stay hidden until you give a label."));
  }

  async function go(index) {
    index = Math.max(0, Math.min(outputs.length - 1, index));
    item = await viewer.get("labels/output", { run, case: outputs[index].id });
    if (signal.aborted) return;
    at = index;
    outputs[at].label = item.label;
    if (!isTyped) note.value = drafts.get(at) ?? item.note;
    editor.replaceChildren();
    query.set("case", item.id);
    window.history.replaceState(null, "", `${viewer.address("run", run, "label")}?${query}`);
    current.replaceChildren(el("div", { class: "stack" },
      el("div", { class: "label-head" }, el("h2", {}, item.id), mark(item.label), el("span", { class: "muted" }, `${at + 1} of ${outputs.length}`)),
      item.facts.map(([name, text]) => block(name, text)),
      stepList(item) || null,
      el("div", { class: "label-subject" }, block("output", item.shown || "[no text]")),
      scoresOf(item)));
    drawProgress();
  }

  async function save(index, label, text) {
    const saved = await viewer.post("labels/label", { run, case: outputs[index].id, label, note: text });
    outputs[index].label = saved.label;
    drawAgreement(saved.agreement);
    last.hidden = label === null;
    last.replaceChildren(el("div", { class: "label-head" }, el("h2", {}, `Last: ${outputs[index].id}`), mark(saved.label)), ...scoresOf(saved));
  }

  async function give(label, typed, step = 1) {
    const before = { index: at, label: item.label, note: item.note };
    await save(at, label, typed ?? drafts.get(at) ?? item.note).catch((error) => {
      if (typed !== null && !isTyped) [note.value, isTyped] = [typed, true];
      throw error;
    });
    drafts.delete(at);
    history.push(before);
    say(outputs.every((output) => output.label !== null) ? "All are labelled. `evalflow calibrate` reads the labels." : "");
    await go(at + step);
  }

  async function undo() {
    if (!history.length) return say("There is nothing to undo.");
    const before = history.at(-1);
    await save(before.index, before.label, before.note);
    history.pop();
    say(`Undid the last change to ${outputs[before.index].id}.`);
    await go(before.index);
  }

  // A dataset is changed only after its new text has been seen and confirmed.
  function edit(route, title) {
    const text = el("textarea", { rows: 4, "aria-label": "Expected output" });
    text.value = item.output;
    const unedited = text.value, id = item.id;
    const suite = route === "add" && queue.suites.length > 1 &&
      el("select", { "aria-label": "Suite" }, queue.suites.map((name) => el("option", {}, name)));
    const confirm = () => inTurn(async () => {
      const body = { run, case: id, text: text.value === unedited ? null : text.value, suite: suite ? suite.value : "" };
      const { message: done } = await viewer.post(`labels/${route}`, body);
      await go(at);
      say(done);
    });
    text.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      confirm();
    });
    const calls = route === "add" && item.calls.length > 0 ? [el("p", { class: "muted" },
      `Unless you edit the text, the case also expects the calls above: ${item.calls.join(", ")}.`)] : [];
    say("");
    editor.replaceChildren(el("h3", {}, "expected output"), text, ...calls, el("div", { class: "label-buttons" }, suite,
      el("button", { type: "button", onclick: confirm }, el("kbd", {}, "Enter"), title),
      el("button", { type: "button", onclick: () => editor.replaceChildren() }, el("kbd", {}, "Esc"), "Cancel")));
    text.focus();
  }

  const move = (step) => (typed) => {
    if (typed !== null) drafts.set(at, typed);
    say("");
    return go(at + step);
  };
  const actions = [
    ["r", "Right", (typed) => give(true, typed), "pass"],
    ["w", "Wrong", (typed) => give(false, typed), "fail"],
    ["n", "Note", () => note.focus()],
    ["k", "Previous", move(-1)],
    ["j", "Next", move(1)],
    ["u", "Undo", undo],
    ["e", "Use as the expected output", () => edit("expect", "Change the case")],
    ["a", "Add to the dataset", () => edit("add", "Add the case")],
  ].filter(([key]) => !queue.refusal || "kja".includes(key));
  note.hidden = Boolean(queue.refusal);
  // A note goes with the key that follows it, even if the page is still busy with earlier keys.
  function press([key, , action]) {
    if (key === "n") return action();
    const typed = "rwjku".includes(key) ? takeNote() : null;
    inTurn(() => action(typed));
  }

  function takeNote() {
    if (!isTyped) return null;
    const typed = note.value;
    [note.value, isTyped] = ["", false];
    return typed;
  }

  const aliases = { arrowleft: "k", arrowright: "j" };

  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    if (event.key === "Escape") editor.replaceChildren();
    if (event.target === note && ["Enter", "Escape"].includes(event.key)) {
      note.blur();
      // With no label yet, the note is saved together with the label.
      if (event.key === "Escape") [note.value, isTyped] = [drafts.get(at) ?? item.note, false];
      else inTurn(() => item.label !== null && isTyped && give(item.label, takeNote(), 0));
    }
    if (event.target.matches("input, textarea, select")) return;
    const key = aliases[event.key.toLowerCase()] ?? event.key.toLowerCase();
    const action = actions.find(([own]) => own === key);
    if (!action) return;
    event.preventDefault();
    // A key that is held down must not label outputs that nobody has read.
    if (!event.repeat || "jk".includes(key)) press(action);
  }, { signal });

  const buttons = actions.map(([key, name, action, tone]) =>
    el("button", { type: "button", class: tone, "aria-keyshortcuts": key, onclick: () => press([key, name, action]) }, el("kbd", {}, key), name));
  last.hidden = true;
  root.append(el("div", { class: "labelling" },
    el("header", {},
      el("div", {}, el("h1", {}, "Is this output right?"),
        queue.isGroup && el("p", { class: "muted" }, "This is one group. For a fair measure of a method, label other outputs too."),
        queue.file && el("p", { class: "muted" }, `Labels go to ${queue.file}.`), leftOut),
      progress),
    queue.refusal && el("pre", { class: "problem", role: "alert" }, `Labels cannot be saved: ${queue.refusal}`),
    el("div", { class: "stack" }, current,
      el("section", { class: "card stack label-keys" }, editor, message, el("div", { class: "label-buttons" }, buttons), note)),
    el("aside", { class: "stack" }, agreement, last)));
  drawAgreement(queue.agreement);
  const named = outputs.findIndex(({ id }) => id === query.get("case"));
  inTurn(() => go(named >= 0 ? named : outputs.findIndex(({ label }) => label === null)));
  await work;
});
