const WIDTH = 340;
const chart = (height, label, ...marks) =>
  svg("svg", { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": label }, marks);
const label = (x, y, text, anchor = "middle") => svg("text", { x, y, "text-anchor": anchor }, text);
const legend = (sides) =>
  el("span", { class: "muted" }, sides.map((name, i) => [el("i", { class: `key ${i ? "now" : "earlier"}` }), name]));

function shiftChart(shift) {
  const change = shift.now - shift.before;
  const reach = Math.max(Math.abs(shift.low), Math.abs(shift.high), 0.01) * 1.25;
  const x = (value) => WIDTH / 2 + (value / reach) * (WIDTH / 2 - 10);
  const tone = shift.high < 0 ? "fail" : shift.low > 0 ? "pass" : "compare";
  const interval = `95% interval ${signed(shift.low)} to ${signed(shift.high)}`;
  return card(
    "Change in score",
    el("p", { class: "big" }, `${fixed(shift.before, 3)} → ${fixed(shift.now, 3)}`),
    el("p", { class: "muted" }, `${signed(change)}, ${interval}`),
    chart(
      76,
      interval,
      svg("line", { class: "axis", x1: 0, x2: WIDTH, y1: 34, y2: 34 }),
      svg("line", { class: "axis", x1: x(0), x2: x(0), y1: 14, y2: 54, "stroke-width": 2 }),
      svg("line", { class: `interval ${tone}`, x1: x(shift.low), x2: x(shift.high), y1: 34, y2: 34 }),
      svg("circle", { class: `dot ${tone}`, cx: x(change), cy: 34, r: 7 }),
      label(0, 68, "worse", "start"), label(x(0), 68, "no change"), label(WIDTH, 68, "better", "end"),
    ),
  );
}

function distributionChart(cases, sides) {
  const bins = (key) => {
    const counts = Array(10).fill(0);
    for (const item of cases) if (item[key] != null) counts[Math.min(9, Math.floor(item[key] * 10 + 1e-9))]++;
    return counts;
  };
  const [before, now] = [bins("beforeScore"), bins("score")];
  const series = before.some(Boolean) ? [["earlier", before], ["now", now]] : [["now", now]];
  const top = Math.max(1, ...before, ...now), slot = (WIDTH - 20) / 10, width = (slot - 4) / series.length;
  const bars = series.flatMap(([kind, counts], s) =>
    counts.map((count, bin) => {
      const height = count ? Math.max(2, (count / top) * 110) : 0, x = 12 + bin * slot + s * width;
      const tip = svg("title", {}, `${count} from ${fixed(bin / 10, 1)} to ${fixed((bin + 1) / 10, 1)}`);
      return [
        svg("rect", { class: kind, x, y: 126 - height, width: width - 1, height, rx: 2 }, tip),
        count > 0 && kind === "now" && label(x + width / 2, 122 - height, String(count)),
      ];
    }),
  );
  return card(
    ["Cases by score", series.length > 1 && legend(sides)],
    chart(146, `Cases in each tenth of the score: ${now.join(", ")}`, bars,
      svg("line", { class: "axis", x1: 10, x2: WIDTH - 10, y1: 126, y2: 126 }),
      [0, 0.2, 0.4, 0.6, 0.8, 1].map((tick) => label(10 + tick * 10 * slot, 142, String(tick)))),
  );
}

function groupChart(title, groups, sides) {
  const bar = (kind, value) => value != null && el("div", { class: `bar ${kind}`, style: `width:${value * 100}%` });
  const rows = [...groups].sort((a, b) => a.now - b.now).map((group) => [
    el("span", {}, group.name, el("span", { class: "muted" }, ` ${group.cases}`)),
    el("div", {}, bar("earlier", group.before), bar("now", group.now)),
    el("span", {}, group.before == null ? fixed(group.now) : `${fixed(group.before)} → ${fixed(group.now)}`),
  ]);
  return card([title, groups.some((group) => group.before != null) && legend(sides)], el("div", { class: "bars" }, rows));
}

function trendChart(runs) {
  const scores = runs.map((run) => run.score), last = runs.at(-1);
  const low = Math.max(0, Math.floor(Math.min(...scores) * 10 - 0.5) / 10);
  const high = Math.min(1, Math.ceil(Math.max(...scores) * 10 + 0.5) / 10);
  const x = (index) => 42 + (index / (runs.length - 1)) * (WIDTH - 52);
  const y = (score) => 120 - ((score - low) / (high - low)) * 108;
  return card(
    `Score over the last ${runs.length} runs`,
    chart(146, `Scores, oldest first: ${scores.map((score) => fixed(score)).join(", ")}`,
      [low, (low + high) / 2, high].map((tick) => [
        svg("line", { class: "axis", x1: 34, x2: WIDTH, y1: y(tick), y2: y(tick) }),
        label(29, y(tick) + 4, fixed(tick), "end"),
      ]),
      svg("polyline", { class: "stroke", points: scores.map((score, i) => `${x(i)},${y(score)}`).join(" ") }),
      runs.map((run, i) => svg("circle", { class: `dot ${run.status}`, cx: x(i), cy: y(run.score), r: 4.5 },
        svg("title", {}, `${run.id} (${run.label}): ${run.status}, ${fixed(run.score, 3)}`))),
      label(34, 142, runs[0].at.slice(0, 10), "start"), label(WIDTH, 142, last.isThisRun ? "this run" : last.at.slice(0, 10), "end")),
  );
}
